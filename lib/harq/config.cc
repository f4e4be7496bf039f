#include "harq/config.h"

#include <algorithm>

namespace gr::nru::harq {

bool config::is_downlink(std::int64_t slot) const
{
    const auto period = static_cast<std::int64_t>(tdd_pattern.size());
    return tdd_pattern[(slot % period + period) % period] == 'D';
}

bool config::has_cbg_cell() const
{
    return std::any_of(cells.begin(), cells.end(),
                       [](const cell_config& cell) { return cell.max_cbgs > 0; });
}

bool config::has_two_codeword_cell() const
{
    return std::any_of(cells.begin(), cells.end(),
                       [](const cell_config& cell) { return cell.codewords == 2; });
}

bool config::allows_other_group_fields() const
{
    return is_enhanced() && (variants.other_dai_cbg != other_dai_cbg::disabled || !has_cbg_cell());
}

} // namespace gr::nru::harq
