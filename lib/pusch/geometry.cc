#include "pusch/geometry.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::pusch {
namespace {

constexpr unsigned max_counted_elements_per_prb = 156;

/// The DM-RS positions after l_0 for durations up to `longest`, by dmrs-AdditionalPosition 1 to 3.
struct dmrs_row {
    unsigned longest;
    std::array<std::vector<unsigned>, 3> positions;
};

/// TS 38.211 table 6.4.1.1.3-3.
symbol_set dmrs_positions(mapping_type mapping, unsigned duration, const dmrs_config& dmrs)
{
    static const std::vector<dmrs_row> type_a{
        { 7, {} },
        { 9, { { { 7 }, { 7 }, { 7 } } } },
        { 11, { { { 9 }, { 6, 9 }, { 6, 9 } } } },
        { 12, { { { 9 }, { 6, 9 }, { 5, 8, 11 } } } },
        { 14, { { { 11 }, { 7, 11 }, { 5, 8, 11 } } } },
    };
    static const std::vector<dmrs_row> type_b{
        { 4, {} },
        { 7, { { { 4 }, { 4 }, { 4 } } } },
        { 9, { { { 6 }, { 3, 6 }, { 3, 6 } } } },
        { 11, { { { 8 }, { 4, 8 }, { 3, 6, 9 } } } },
        { 14, { { { 10 }, { 5, 10 }, { 3, 6, 9 } } } },
    };
    const auto& table = mapping == mapping_type::a ? type_a : type_b;
    const auto row = std::find_if(table.begin(), table.end(),
                                  [&](const dmrs_row& row) { return duration <= row.longest; });
    symbol_set positions;
    positions.set(mapping == mapping_type::a ? dmrs.type_a_position : 0);
    if (dmrs.additional_position > 0)
        for (const unsigned position : row->positions.at(dmrs.additional_position - 1))
            positions.set(position);
    return positions;
}

std::vector<time_layout> layouts_of(const config& config)
{
    std::vector<time_layout> layouts;
    for (const unsigned start : config.starting_positions())
        layouts.emplace_back(config, start);
    return layouts;
}

/// TBS_LBRM for a UE with one layer (TS 38.212 5.4.2.1).
std::optional<unsigned> limited_buffer_tbs(const carrier& carrier, const config& config)
{
    if (!config.limited_buffer)
        return std::nullopt;
    constexpr std::array<unsigned, 7> steps{ 32, 66, 107, 135, 162, 217, 273 };
    const unsigned prbs = *std::lower_bound(steps.begin(), steps.end() - 1, carrier.n_prb);
    return ldpc::transport_block_size(max_counted_elements_per_prb * prbs,
                                      config.table == mcs_table::qam256 ? 8 : 6, 948.0 / 1024);
}

/// TS 38.214 6.1.4.2.
unsigned counted_elements_per_prb(const config& config, const time_layout& layout)
{
    return std::min(max_counted_elements_per_prb, layout.data_elements_per_prb() - config.overhead);
}

} // namespace

time_layout::time_layout(const config& config, unsigned start)
    : first_prepared(config.late_start_mode == late_start::puncturing ? config.start_symbol
                                                                      : start),
      first_sent(start), end(config.end_symbol()), data_beside_dmrs(config.dmrs.cdm_groups == 1)
{
    const auto mapping = first_prepared == config.start_symbol ? config.mapping : mapping_type::b;
    dmrs_symbols = dmrs_positions(mapping, end - first_prepared, config.dmrs) << first_prepared;
}

unsigned time_layout::data_elements_per_prb(unsigned symbol) const
{
    if (!dmrs_symbols[symbol])
        return subcarriers_per_prb;
    return data_beside_dmrs ? subcarriers_per_prb / 2 : 0;
}

unsigned time_layout::data_elements_before(unsigned symbol) const
{
    unsigned count = 0;
    for (unsigned earlier = first_prepared; earlier < symbol; ++earlier)
        count += data_elements_per_prb(earlier);
    return count;
}

prb_list used_prbs(const carrier& carrier, const config& config)
{
    prb_list prbs = indicated_prbs(carrier, config.frequency);
    if (config.transform_precoding)
        prbs.resize(transform_precoding_prbs(prbs.size()));
    return prbs;
}

geometry::geometry(const carrier& carrier, const config& config)
    : prbs(used_prbs(carrier, config)),
      mcs(look_up_mcs(config.table, config.transform_precoding, config.mcs)),
      layouts(layouts_of(config)),
      format(ldpc::transport_block_size(prbs.size() *
                                            counted_elements_per_prb(config, layouts.front()),
                                        mcs.bits_per_symbol,
                                        mcs.code_rate),
             mcs.code_rate,
             config.harq.max_cbgs,
             limited_buffer_tbs(carrier, config))
{
}

unsigned geometry::max_data_elements() const
{
    unsigned most = 0;
    for (const time_layout& layout : layouts)
        most = std::max(most, data_elements(layout));
    return most;
}

const time_layout& geometry::layout_from(unsigned start) const
{
    for (const time_layout& layout : layouts)
        if (layout.first_sent == start)
            return layout;
    throw bad_input(fmt::format("symbol {} is not a starting position of this PUSCH", start));
}

allocation geometry::where(unsigned start) const
{
    return { { hop{ start, layout_from(start).end - start, prbs } } };
}

} // namespace gr::nru::pusch
