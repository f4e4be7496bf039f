#include "pusch/config.h"

#include "pusch/geometry.h"
#include "pusch/uci_multiplexer.h"

#include <fmt/core.h>

namespace gr::nru::pusch {
namespace {

void validate_frequency(const carrier& carrier, const config& config)
{
    encode_fdra(carrier, config.fdra_field, config.frequency);
    const unsigned prbs = used_prbs(carrier, config).size();
    if (prbs == 0)
        throw bad_key("interlaces", "none of the carrier's PRBs belongs to these interlaces");
    if (config.transform_precoding && (prbs == 1 || prbs == 3))
        throw bad_key("transform_precoding",
                      fmt::format("is not supported on {} PRBs; expected 2, or 4 and more", prbs));
}

/// TS 38.214 table 6.1.2.1-1.
void validate_symbols(const config& config)
{
    if (config.mapping == mapping_type::a && config.start_symbol != 0)
        throw bad_key("start_symbol", fmt::format("{} needs mapping_type b; type a starts at 0 "
                                                  "(TS 38.214 table 6.1.2.1-1)",
                                                  config.start_symbol));
    if (config.mapping == mapping_type::a && config.symbols < 4)
        throw bad_key("symbols", fmt::format("{} needs mapping_type b; type a takes 4..14 "
                                             "(TS 38.214 table 6.1.2.1-1)",
                                             config.symbols));
    if (config.end_symbol() > symbols_per_slot)
        throw bad_key("symbols",
                      fmt::format("{} from symbol {} pass the end of the slot; expected at most {}",
                                  config.symbols, config.start_symbol,
                                  symbols_per_slot - config.start_symbol));
}

void validate_dmrs(const config& config)
{
    const dmrs_config& dmrs = config.dmrs;
    if (config.mapping == mapping_type::a && dmrs.additional_position == 3 &&
        dmrs.type_a_position != 2)
        throw bad_key("dmrs_additional_position",
                      "3 needs dmrs_type_a_position 2 (TS 38.211 6.4.1.1.3)");
    if (config.transform_precoding && dmrs.cdm_groups != 2)
        throw bad_key("dmrs_cdm_groups",
                      "transform precoding needs 2 (TS 38.212 table 7.3.1.1.2-6)");
    const unsigned elements = time_layout(config, config.start_symbol).data_elements_per_prb();
    if (elements == 0)
        throw bad_key("symbols", "1 holds only DM-RS; expected more, or dmrs_cdm_groups 1");
    if (elements <= config.overhead)
        throw bad_key("overhead", fmt::format("{} leaves none of the {} data elements of a PRB",
                                              config.overhead, elements));
}

void validate_late_starts(const config& config)
{
    unsigned previous = config.start_symbol;
    for (const unsigned start : config.late_start_symbols) {
        const auto refuse = [start](const std::string& reason) {
            throw bad_key("late_start_symbols", fmt::format("{} {}", start, reason));
        };
        if (start <= previous || start >= config.end_symbol())
            refuse(fmt::format("is not allowed; expected a symbol after {} and before {}", previous,
                               config.end_symbol()));
        const time_layout layout(config, start);
        if (layout.sent_dmrs_symbols().none())
            refuse("punctures every DM-RS symbol; start earlier, or use late_start: rate_matching");
        if (start + 1 == config.end_symbol() && layout.data_elements_per_prb(start) == 0)
            refuse("leaves only DM-RS; expected an earlier symbol");
        previous = start;
    }
}

void validate_occasions(const config& config)
{
    if (config.offset_slots >= config.period_slots)
        throw bad_key("offset_slots", fmt::format("{} is not allowed; expected less than "
                                                  "period_slots, which is {}",
                                                  config.offset_slots, config.period_slots));
    if (config.repetitions > config.period_slots)
        throw bad_key("period_slots", fmt::format("{} cannot hold {} repetitions",
                                                  config.period_slots, config.repetitions));
}

void validate_configured_grant(const carrier& carrier, const config& config)
{
    if (config.harq.max_cbgs > 0)
        throw bad_key("max_cbgs", "a configured grant has no CBGTI (TS 38.214 6.1.5.2)");
    if (!config.late_start_symbols.empty())
        throw bad_key("late_start_symbols", "these are for dynamic grants, not configured ones");
    if (!harq_ack_fits(carrier, config, 0))
        throw bad_key("configured_grant",
                      fmt::format("the {} bits of CG-UCI do not fit; expected more symbols after "
                                  "the first DM-RS, or a larger cg_uci_beta_offset or scaling",
                                  config.cg_uci_bits()));
}

} // namespace

void validate(const carrier& carrier, const config& config)
{
    validate_frequency(carrier, config);
    validate_symbols(config);
    validate_dmrs(config);
    validate_late_starts(config);
    validate_occasions(config);
    look_up_mcs(config.table, config.transform_precoding, config.mcs);
    if (config.configured_grant)
        validate_configured_grant(carrier, config);
}

} // namespace gr::nru::pusch
