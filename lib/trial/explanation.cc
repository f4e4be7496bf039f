#include "trial/explanation.h"

#include "carrier/interlace.h"
#include "coding/uci_coding.h"
#include "pusch/uci_multiplexer.h"
#include "trial/ue_modulator.h"

#include <fmt/format.h>

namespace gr::nru {
namespace {

std::string counted(std::size_t count, const std::string& noun)
{
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string range_of(unsigned first, unsigned end)
{
    return end - first == 1 ? std::to_string(first) : fmt::format("{}..{}", first, end - 1);
}

std::string list_prbs(const prb_list& prbs)
{
    const bool is_run = prbs.back() - prbs.front() + 1U == prbs.size();
    if (is_run || prbs.size() > pucch::max_width)
        return fmt::format("{} {} {}", counted(prbs.size(), "PRB"), is_run ? "at" : "within",
                           range_of(prbs.front(), prbs.back() + 1));
    return fmt::format("{}: {}", counted(prbs.size(), "PRB"), fmt::join(prbs, ", "));
}

std::string describe_place(const allocation& where, const std::string& indent)
{
    std::string text;
    for (const hop& hop : where.hops)
        text += fmt::format("{}symbol{} {} on {}\n", indent, hop.symbols == 1 ? "" : "s",
                            range_of(hop.first_symbol, hop.end_symbol()), list_prbs(hop.prbs));
    return text;
}

std::string describe_period(unsigned period, unsigned offset)
{
    return period == 1 ? "in every slot" : fmt::format("in slot {} of every {}", offset, period);
}

std::string describe_carrier(const trial_config& trial)
{
    const carrier& carrier = trial.carrier;
    std::vector<std::string> sets;
    for (const prb_range set : rb_sets(carrier))
        sets.push_back(range_of(set.first, set.end()));
    return fmt::format("Carrier: {} PRBs at {} kHz, {} interlaces, {} (PRBs {})\n  {:g} Msps, FFT "
                       "of {}; one resource element is a tone of {:.1f} dBFS\n",
                       carrier.n_prb, carrier.scs_khz, carrier.interlace_count(),
                       counted(sets.size(), "RB set"), fmt::join(sets, ", "),
                       carrier.sample_rate() / 1e6, carrier.fft_size,
                       2 * to_db(element_amplitude(trial)));
}

std::string describe_coding(const channel_summary& summary)
{
    const pucch::resource& resource = summary.ue->main_resource();
    if (!resource.is_coded())
        return resource.format == 0 ? "as a choice of sequence" : "as one symbol on the sequence";
    const std::string code = summary.crc_bits == 0
                                 ? "small-block code"
                                 : fmt::format("{} CRC bits, polar code", summary.crc_bits);
    const bool is_over = resource.max_code_rate && *summary.code_rate() > *resource.max_code_rate;
    return fmt::format("{}, {} coded bits, code rate {:.3f}{}", code, summary.coded_bits,
                       *summary.code_rate(), is_over ? ", which is above max_code_rate" : "");
}

std::string describe_pucch(const trial_config& trial, const channel_summary& summary)
{
    const ue_config& ue = *summary.ue;
    const pucch::config& config = *ue.pucch;
    const pucch::resource& resource = ue.main_resource();
    std::string text =
        fmt::format("UE {}: {} PUCCH format {}, {}\n", ue.rnti,
                    resource.is_interlaced() ? "interlaced" : "contiguous", resource.format,
                    describe_period(config.occasions.period, config.occasions.offset));
    text += describe_place(summary.where, "  ");
    if (resource.rb_sets.size() > 1)
        text += fmt::format("  in the first of the RB sets {} that is clear\n",
                            fmt::join(resource.rb_sets, ", "));
    text += fmt::format("  {}{}{}; {}\n", ue.uci.harq ? "a live codebook of up to " : "",
                        counted(summary.payload_bits - config.has_sr, "bit"),
                        config.has_sr ? " and a scheduling request" : "", describe_coding(summary));
    if (resource.is_coded() && uci_is_ambiguous(summary.payload_bits, summary.coded_bits))
        text += "  Warning: so few coded bits give two payloads the same codeword.\n";
    if (!ue.uci.harq)
        return text;
    for (const auto& placement : config.placements(trial.carrier))
        if (!placement.is_sr_resource && placement.rb_set == placement.resource.rb_sets.front())
            text += fmt::format("  resource set {}: {} bits take format {} on {}\n", placement.set,
                                range_of(placement.min_bits, placement.max_bits + 1),
                                placement.resource.format,
                                counted(placement.where.hops[0].prbs.size(), "PRB"));
    return text;
}

/// What a UCI of fixed size leaves of a first transmission that starts on time.
std::string describe_uci_on_pusch(const channel_summary& summary, const pusch::geometry& geometry)
{
    const ue_config& ue = *summary.ue;
    pusch::uci_multiplexer multiplexer(*ue.pusch, geometry);
    const pusch::uci_placement& uci = multiplexer.place(
        geometry.layouts.front(), geometry.format.all_cbgs(), ue.uci.harq ? 0 : ue.uci.bits);
    if (uci.payload_bits() == 0)
        return {};
    const unsigned taken = uci.elements.size() * geometry.mcs.bits_per_symbol;
    const bool leaves_enough =
        summary.coded_bits - taken >= summary.payload_bits + summary.crc_bits;
    return fmt::format("  where it carries {} of UCI, that takes {} of the coded bits\n{}",
                       counted(uci.payload_bits(), "bit"), taken,
                       leaves_enough ? ""
                                     : "  Warning: the rest cannot hold the transport block. Lower "
                                       "beta_offsets or scaling.\n");
}

std::string describe_pusch(const trial_config& trial, const channel_summary& summary)
{
    const pusch::config& config = *summary.ue->pusch;
    const pusch::geometry geometry(trial.carrier, config);
    const unsigned order = geometry.mcs.bits_per_symbol;
    std::string text = fmt::format(
        "UE {}: interlaced PUSCH, {}{}\n", summary.ue->rnti,
        describe_period(config.period_slots, config.offset_slots),
        config.repetitions > 1 ? fmt::format(", over {} slots", config.repetitions) : "");
    text += describe_place(summary.where, "  ");
    try {
        text += fmt::format("  fdra {} in a field of {} bits\n",
                            encode_fdra(trial.carrier, config.fdra_field, config.frequency),
                            fdra_bits(trial.carrier, config.fdra_field));
    } catch (const bad_key&) {
        text += "  no value of the DCI's fdra field names these interlaces\n";
    }
    return text +
           fmt::format("  transport block of {} bits in {}; {}, {} coded bits, code rate {:.3f}\n",
                       summary.payload_bits, counted(geometry.format.code_blocks, "code block"),
                       order == 2 ? "QPSK" : fmt::format("{}QAM", 1 << order), summary.coded_bits,
                       *summary.code_rate()) +
           describe_uci_on_pusch(summary, geometry);
}

std::string describe_neighbours(const channel_summary& summary)
{
    constexpr const char* phrases[] = {
        "", "shares its PRBs by cyclic shift with", "shares its PRBs by cover code with",
        "is told apart by cycling interval, in joint detection, from", "collides with"
    };
    std::map<pucch::sharing, std::vector<unsigned>> by_kind;
    for (const auto& [rnti, how] : summary.neighbours)
        by_kind[how].push_back(rnti);
    std::string text;
    for (const auto& [how, rntis] : by_kind)
        text += fmt::format("  {} UE {}\n", phrases[static_cast<int>(how)], fmt::join(rntis, ", "));
    return text;
}

} // namespace

std::string explain(const trial_config& trial, const std::vector<channel_summary>& channels)
{
    std::string text = describe_carrier(trial);
    unsigned collisions = 0;
    for (const auto& summary : channels) {
        text += summary.channel == channel_kind::pucch ? describe_pucch(trial, summary)
                                                       : describe_pusch(trial, summary);
        text += fmt::format("  PAPR {:.1f} dB, cubic metric {:.1f} dB, occupies {:.2f} MHz; up to "
                            "{:.1f} dBm at {:g} dBm/MHz\n",
                            summary.papr_db, summary.cubic_metric_db,
                            summary.occupied_bandwidth_hz / 1e6, summary.max_power_dbm,
                            summary.psd_limit_dbm);
        text += describe_neighbours(summary);
        for (const auto& [rnti, how] : summary.neighbours)
            collisions += how == pucch::sharing::collision;
    }
    for (const allocation& where : allocations_of(trial, trial.ues.front(), channel_kind::beacon))
        text += "Beacon:\n" + describe_place(where, "  ");
    return text + (collisions == 0 ? "The UEs keep clear of each other."
                                   : fmt::format("Warning: {} between UEs.",
                                                 counted(collisions / 2, "collision")));
}

} // namespace gr::nru
