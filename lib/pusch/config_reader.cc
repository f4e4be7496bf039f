#include "pusch/config.h"

#include "carrier/carrier_reader.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::nru::pusch {
namespace {

constexpr unsigned max_period_slots = 5120;
constexpr unsigned max_beta_offset = 15;

unsigned read_one_of(const section& keys,
                     const std::string& key,
                     const std::vector<unsigned>& allowed,
                     unsigned fallback)
{
    if (const auto given = keys.find(key))
        return given->one_of(allowed);
    keys.note_default(key, std::to_string(fallback));
    return fallback;
}

std::vector<unsigned> read_list(const section& keys,
                                const std::string& key,
                                unsigned max_value,
                                unsigned max_count,
                                const std::vector<unsigned>& fallback)
{
    if (!keys.has(key)) {
        keys.note_default(key, fmt::format("[{}]", fmt::join(fallback, ",")));
        return fallback;
    }
    std::vector<unsigned> values;
    for (const auto& item : keys[key].items(1, max_count))
        values.push_back(item.integer(0, max_value));
    return values;
}

frequency_allocation read_interlaces_and_rb_sets(const section& keys, const carrier& carrier)
{
    if (!keys.has("interlaces"))
        keys.fail("interlaces", "this key, or fdra, is required");
    frequency_allocation result;
    result.interlaces.reset();
    for (const unsigned interlace :
         read_interlaces(keys["interlaces"], carrier, carrier.interlace_count()))
        result.interlaces.set(interlace);

    const auto sets = read_rb_sets(keys, carrier);
    const auto [lowest, highest] = std::minmax_element(sets.begin(), sets.end());
    result.first_rb_set = *lowest;
    result.rb_set_count = sets.size();
    if (*highest - *lowest + 1 != sets.size())
        keys.fail("rb_sets", fmt::format("[{}] has a gap; a PUSCH uses adjacent RB sets "
                                         "(TS 38.214 6.1.2.2.3)",
                                         fmt::join(sets, ", ")));
    return result;
}

void read_frequency(const section& keys, const carrier& carrier, config& config)
{
    if (carrier.scs_khz == 15)
        config.fdra_field = keys.choice<interlace_field>(
            "interlace_field",
            { { "riv", interlace_field::riv }, { "bitmap", interlace_field::bitmap } });
    else
        config.fdra_field = keys.choice<interlace_field>("interlace_field",
                                                         { { "bitmap", interlace_field::bitmap } });
    if (!keys.has("fdra")) {
        config.frequency = read_interlaces_and_rb_sets(keys, carrier);
        return;
    }
    keys.forbid({ "interlaces", "rb_sets" }, "give either fdra, or interlaces and rb_sets");
    const unsigned fdra = keys["fdra"].integer(0, (1 << fdra_bits(carrier, config.fdra_field)) - 1);
    config.frequency =
        keys.locate_errors([&] { return decode_fdra(carrier, config.fdra_field, fdra); });
    if (indicated_prbs(carrier, config.frequency).empty())
        keys.fail("fdra", fmt::format("{} names none of the carrier's PRBs", fdra));
}

void read_symbols(const section& keys, config& config)
{
    config.mapping = keys.choice<mapping_type>(
        "mapping_type", { { "a", mapping_type::a }, { "b", mapping_type::b } });
    config.start_symbol = keys.integer("start_symbol", 0, symbols_per_slot - 1, 0);
    config.symbols =
        keys.integer("symbols", 1, symbols_per_slot, symbols_per_slot - config.start_symbol);
    if (!keys.has("late_start_symbols")) {
        keys.forbid({ "late_start" }, "this key needs late_start_symbols");
        return;
    }
    for (const auto& item : keys["late_start_symbols"].items(0, symbols_per_slot - 1))
        config.late_start_symbols.push_back(item.integer(1, symbols_per_slot - 1));
    config.late_start_mode =
        keys.choice<late_start>("late_start", { { "rate_matching", late_start::rate_matching },
                                                { "puncturing", late_start::puncturing } });
}

void read_coding(const section& keys, const carrier& carrier, config& config)
{
    config.table =
        keys.choice<mcs_table>("mcs_table", { { "qam64", mcs_table::qam64 },
                                              { "qam256", mcs_table::qam256 },
                                              { "qam64_low_se", mcs_table::qam64_low_se } });
    config.mcs = keys.integer("mcs", 0, 31, config.mcs);
    config.overhead = read_one_of(keys, "overhead", { 0, 6, 12, 18 }, config.overhead);
    config.limited_buffer = keys.flag("limited_buffer");
    config.transform_precoding = keys.flag("transform_precoding");
    config.data_scrambling_id = keys.integer("data_scrambling_id", 0, 1023, carrier.cell_id);
}

void read_dmrs(const section& keys, const carrier& carrier, config& config)
{
    dmrs_config& dmrs = config.dmrs;
    dmrs.additional_position =
        keys.integer("dmrs_additional_position", 0, 3, dmrs.additional_position);
    dmrs.type_a_position = keys.integer("dmrs_type_a_position", 2, 3, dmrs.type_a_position);
    dmrs.cdm_groups = keys.integer("dmrs_cdm_groups", 1, 2, dmrs.cdm_groups);
    dmrs.scrambling_id = keys.integer("dmrs_scrambling_id", 0,
                                      config.transform_precoding ? 1007 : 65535, carrier.cell_id);
    if (config.transform_precoding) {
        keys.forbid({ "n_scid" }, "this key does not apply with transform_precoding");
        dmrs.hopping =
            keys.choice<dmrs_hopping>("group_hopping", { { "neither", dmrs_hopping::neither },
                                                         { "enable", dmrs_hopping::group },
                                                         { "disable", dmrs_hopping::sequence } });
    } else {
        keys.forbid({ "group_hopping" }, "this key needs transform_precoding");
        dmrs.n_scid = keys.integer("n_scid", 0, 1, dmrs.n_scid);
    }
}

void read_occasions(const section& keys, config& config)
{
    config.repetitions =
        read_one_of(keys, "repetitions", { 1, 2, 3, 4, 7, 8, 12, 16 }, config.repetitions);
    config.period_slots = keys.integer("period_slots", 1, max_period_slots, config.repetitions);
    config.offset_slots = keys.integer("offset_slots", 0, max_period_slots - 1, 0);
    config.configured_grant = keys.flag("configured_grant");
}

harq_config read_harq(const section& keys)
{
    harq_config harq;
    harq.processes = keys.integer("harq_processes", 1, 16, harq.processes);
    harq.max_transmissions = keys.integer("max_transmissions", 1, 32, harq.max_transmissions);
    harq.rv_sequence = read_list(keys, "rv_sequence", 3, 32, harq.rv_sequence);
    harq.max_cbgs = read_one_of(keys, "max_cbgs", { 0, 2, 4, 6, 8 }, harq.max_cbgs);
    harq.flush = keys.choice<flush_policy>("flush", { { "never", flush_policy::never },
                                                      { "interfered", flush_policy::interfered },
                                                      { "always", flush_policy::always } });
    return harq;
}

unsigned read_scaling_percent(const section& keys)
{
    const double scaling = keys.number("scaling", 0.5, 1, 1);
    for (const unsigned percent : { 50, 65, 80, 100 })
        if (std::abs(100 * scaling - percent) < 1e-6)
            return percent;
    keys.fail("scaling", fmt::format("{} is not allowed; expected 0.5, 0.65, 0.8 or 1", scaling));
}

uci_config read_uci(const section& keys, bool configured_grant)
{
    uci_config uci;
    auto offsets = read_list(keys, "beta_offsets", max_beta_offset, 3, { uci.beta_offsets[0] });
    if (offsets.size() == 2)
        keys.fail("beta_offsets",
                  "expected one index, or three: for up to 2, up to 11 and more bits");
    offsets.resize(uci.beta_offsets.size(), offsets.front());
    std::copy(offsets.begin(), offsets.end(), uci.beta_offsets.begin());
    uci.scaling_percent = read_scaling_percent(keys);
    if (!configured_grant) {
        keys.forbid({ "cg_uci_beta_offset", "cot_sharing_bits" },
                    "this key needs configured_grant");
        return uci;
    }
    uci.cg_uci_beta_offset =
        keys.integer("cg_uci_beta_offset", 0, max_beta_offset, uci.cg_uci_beta_offset);
    uci.cot_sharing_bits = keys.integer("cot_sharing_bits", 0, 11, uci.cot_sharing_bits);
    return uci;
}

} // namespace

config read_config(const field& value, const carrier& carrier)
{
    // clang-format off
    const section keys(value, {
        "interlaces", "rb_sets", "fdra", "interlace_field",
        "mapping_type", "start_symbol", "symbols", "late_start_symbols", "late_start",
        "mcs", "mcs_table", "overhead", "limited_buffer", "transform_precoding",
        "data_scrambling_id", "dmrs_additional_position", "dmrs_type_a_position",
        "dmrs_cdm_groups", "dmrs_scrambling_id", "n_scid", "group_hopping",
        "period_slots", "offset_slots", "repetitions", "configured_grant",
        "harq_processes", "max_transmissions", "rv_sequence", "max_cbgs", "flush",
        "beta_offsets", "scaling", "cg_uci_beta_offset", "cot_sharing_bits" });
    // clang-format on
    config result;
    read_frequency(keys, carrier, result);
    read_symbols(keys, result);
    read_coding(keys, carrier, result);
    read_dmrs(keys, carrier, result);
    read_occasions(keys, result);
    result.harq = read_harq(keys);
    result.uci = read_uci(keys, result.configured_grant);
    keys.locate_errors([&] { validate(carrier, result); });
    return result;
}

} // namespace gr::nru::pusch
