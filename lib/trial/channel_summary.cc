#include "trial/channel_summary.h"

#include "carrier/waveform_meter.h"
#include "support/json_object.h"
#include "support/random.h"
#include "trial/ue_modulator.h"

namespace gr::nru {
namespace {

/// Payloads are tried until about this many PRBs of span times symbols have been measured, which
/// keeps the command quick.
constexpr unsigned measuring_budget = 16'000;
constexpr unsigned max_exhaustive_bits = 5;

struct sampling {
    unsigned bursts;
    /// The payload counts up, instead of being drawn.
    bool is_exhaustive;
};

sampling plan_sampling(const trial_config& trial, const channel_summary& summary)
{
    if (summary.coded_bits == 0) {
        // Hopping the cyclic shift only moves a symbol in time; hopping the group changes it.
        const bool hops = summary.ue->main_resource().group_hopping == pucch::group_hopping::enable;
        return { (hops ? trial.carrier.slots_per_frame() : 1) << summary.payload_bits, true };
    }
    const prb_list& prbs = summary.where.hops[0].prbs;
    const unsigned cost = (prbs.back() - prbs.front() + 1) *
                          (summary.where.end_symbol() - summary.where.first_symbol());
    const unsigned bursts = std::clamp(measuring_budget / cost, 4U, 256U);
    if (summary.payload_bits <= max_exhaustive_bits)
        return { std::max(bursts, 1U << summary.payload_bits), true };
    return { bursts, false };
}

void measure_envelope(const trial_config& trial, channel_summary& summary)
{
    const ue_config& ue = *summary.ue;
    const bool is_pucch = summary.channel == channel_kind::pucch;
    ue_modulator modulator(trial, ue);
    envelope_meter meter(summary.where);
    random_stream random(0, "envelope");

    uplink sent;
    sent.uci_channel = summary.channel;
    sent.on(summary.channel) = { transmission::state::wanted,
                                 is_pucch ? ue.main_resource().rb_sets.front() : 0,
                                 summary.where.first_symbol(), 0 };
    bit_vector bits(is_pucch ? ue.pucch->sets[ue.main_set].max_bits : 0);
    // Format 1 sends a request with bits on another resource.
    const bool has_sr = is_pucch && ue.pucch->has_sr && ue.main_resource().format != 1;

    const auto [bursts, is_exhaustive] = plan_sampling(trial, summary);
    for (unsigned i = 0; i < bursts; ++i) {
        if (is_exhaustive)
            unpack_bits(i, bits);
        else
            random.fill_bits(bits);
        sent.set_bits(bits);
        sent.sr = bits.empty() || (has_sr && (is_exhaustive ? i >> bits.size() : i) % 2 == 1);
        sent.slot = sent.grant.first_slot = summary.coded_bits == 0 ? i >> summary.payload_bits : i;
        meter.add(*modulator.modulate(sent, summary.channel));
    }
    summary.papr_db = meter.papr_db();
    summary.cubic_metric_db = meter.cubic_metric_db();
}

channel_summary summarise_pucch(const carrier& carrier, const ue_config& ue)
{
    const pucch::resource& resource = ue.main_resource();
    const pucch::uci_size size{ ue.pucch->sets[ue.main_set].max_bits, ue.pucch->has_sr };
    channel_summary summary;
    summary.where = allocate(carrier, resource, resource.rb_sets.front(), size);
    summary.payload_bits = size.total();
    if (resource.is_coded()) {
        summary.coded_bits = summary.where.hops[0].prbs.size() * coded_bits_per_prb(resource);
        summary.crc_bits = uci_crc_bits(size.total(), summary.coded_bits);
    }
    return summary;
}

channel_summary summarise_pusch(const carrier& carrier, const ue_config& ue)
{
    const pusch::geometry geometry(carrier, *ue.pusch);
    channel_summary summary;
    summary.channel = channel_kind::pusch;
    summary.where = geometry.where(ue.pusch->start_symbol);
    summary.payload_bits = geometry.format.tbs;
    summary.crc_bits =
        geometry.format.tb_crc_bits + geometry.format.code_blocks * geometry.format.block_crc_bits;
    summary.coded_bits = geometry.coded_bits();
    return summary;
}

std::vector<periodicity> occasions_of(const channel_summary& summary)
{
    if (summary.channel == channel_kind::pucch)
        return { summary.ue->pucch->occasions };
    const pusch::config& config = *summary.ue->pusch;
    std::vector<periodicity> all;
    for (unsigned repetition = 0; repetition < config.repetitions; ++repetition)
        all.push_back(
            { config.period_slots, (config.offset_slots + repetition) % config.period_slots });
    return all;
}

bool collide(const trial_config& trial, const channel_summary& a, const channel_summary& b)
{
    bool share_a_slot = false;
    for (const periodicity x : occasions_of(a))
        for (const periodicity y : occasions_of(b))
            share_a_slot |= x.meets(y);
    if (share_a_slot)
        for (const allocation& x : allocations_of(trial, *a.ue, a.channel))
            for (const allocation& y : allocations_of(trial, *b.ue, b.channel))
                if (overlap(x, y))
                    return true;
    return false;
}

void find_neighbours(const trial_config& trial, std::vector<channel_summary>& all)
{
    const auto join = [](channel_summary& a, channel_summary& b, pucch::sharing how) {
        a.neighbours.emplace_back(b.ue->rnti, how);
        b.neighbours.emplace_back(a.ue->rnti, how);
    };
    std::vector<pucch::config> configs;
    std::vector<channel_summary*> pucchs;
    for (auto& summary : all) {
        if (summary.channel == channel_kind::pucch) {
            configs.push_back(*summary.ue->pucch);
            pucchs.push_back(&summary);
        }
        for (auto* earlier = all.data(); earlier != &summary; ++earlier) {
            const bool has_pusch =
                summary.channel == channel_kind::pusch || earlier->channel == channel_kind::pusch;
            if (has_pusch && earlier->ue != summary.ue && collide(trial, *earlier, summary))
                join(*earlier, summary, pucch::sharing::collision);
        }
    }
    for (const auto& [first, second, how] : pucch::shared_pairs(trial.carrier, configs))
        join(*pucchs[first], *pucchs[second], how);
}

} // namespace

std::optional<double> channel_summary::code_rate() const
{
    if (coded_bits == 0)
        return std::nullopt;
    return static_cast<double>(payload_bits + crc_bits) / coded_bits;
}

std::vector<channel_summary> summarise_channels(const trial_config& trial, double psd_limit_dbm)
{
    std::vector<channel_summary> all;
    const auto add = [&](const ue_config& ue, channel_summary summary) {
        summary.ue = &ue;
        measure_envelope(trial, summary);
        summary.occupied_bandwidth_hz = occupied_bandwidth_hz(trial.carrier, summary.where);
        summary.psd_limit_dbm = psd_limit_dbm;
        summary.max_power_dbm = psd_limit_dbm + spreading_gain_db(trial.carrier, summary.where);
        all.push_back(std::move(summary));
    };
    for (const auto& ue : trial.ues) {
        if (ue.pucch)
            add(ue, summarise_pucch(trial.carrier, ue));
        if (ue.pusch)
            add(ue, summarise_pusch(trial.carrier, ue));
    }
    find_neighbours(trial, all);
    return all;
}

std::string to_json(const channel_summary& summary)
{
    json_object line;
    line.add("rnti", summary.ue->rnti)
        .add("channel", to_string(summary.channel))
        .add("prbs", summary.where.prbs());
    if (summary.channel == channel_kind::pucch)
        line.add("format", summary.ue->main_resource().format)
            .add("uci_bits", summary.payload_bits);
    else
        line.add("tbs", summary.payload_bits);

    std::vector<unsigned> sharing, colliding;
    for (const auto& [rnti, how] : summary.neighbours)
        (how == pucch::sharing::collision ? colliding : sharing).push_back(rnti);
    return line.add("start_symbol", summary.where.first_symbol())
        .add("symbols", summary.where.end_symbol() - summary.where.first_symbol())
        .add("coded_bits", summary.code_rate() ? std::optional(summary.coded_bits) : std::nullopt)
        .add("code_rate", summary.code_rate(), 4)
        .add("papr_db", summary.papr_db, 2)
        .add("cubic_metric_db", summary.cubic_metric_db, 2)
        .add("occupied_bandwidth_mhz", summary.occupied_bandwidth_hz / 1e6, 3)
        .add("max_power_dbm", summary.max_power_dbm, 2)
        .add("shares_with", sharing)
        .add("collides_with", colliding)
        .text();
}

} // namespace gr::nru
