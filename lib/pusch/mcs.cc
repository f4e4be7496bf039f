#include "pusch/mcs.h"

#include "support/error.h"

#include <fmt/core.h>

#include <vector>

namespace gr::nru::pusch {
namespace {

struct row {
    unsigned bits_per_symbol;
    double rate_times_1024;
};

const std::vector<row>& rows_of(mcs_table table, bool transform_precoding)
{
    // Table 5.1.3.1-1.
    static const std::vector<row> qam64{ { 2, 120 }, { 2, 157 }, { 2, 193 }, { 2, 251 }, { 2, 308 },
                                         { 2, 379 }, { 2, 449 }, { 2, 526 }, { 2, 602 }, { 2, 679 },
                                         { 4, 340 }, { 4, 378 }, { 4, 434 }, { 4, 490 }, { 4, 553 },
                                         { 4, 616 }, { 4, 658 }, { 6, 438 }, { 6, 466 }, { 6, 517 },
                                         { 6, 567 }, { 6, 616 }, { 6, 666 }, { 6, 719 }, { 6, 772 },
                                         { 6, 822 }, { 6, 873 }, { 6, 910 }, { 6, 948 } };
    // Table 5.1.3.1-2.
    static const std::vector<row> qam256{
        { 2, 120 }, { 2, 193 }, { 2, 308 }, { 2, 449 }, { 2, 602 }, { 4, 378 },   { 4, 434 },
        { 4, 490 }, { 4, 553 }, { 4, 616 }, { 4, 658 }, { 6, 466 }, { 6, 517 },   { 6, 567 },
        { 6, 616 }, { 6, 666 }, { 6, 719 }, { 6, 772 }, { 6, 822 }, { 6, 873 },   { 8, 682.5 },
        { 8, 711 }, { 8, 754 }, { 8, 797 }, { 8, 841 }, { 8, 885 }, { 8, 916.5 }, { 8, 948 }
    };
    // Table 5.1.3.1-3.
    static const std::vector<row> low_se{
        { 2, 30 },  { 2, 40 },  { 2, 50 },  { 2, 64 },  { 2, 78 },  { 2, 99 },
        { 2, 120 }, { 2, 157 }, { 2, 193 }, { 2, 251 }, { 2, 308 }, { 2, 379 },
        { 2, 449 }, { 2, 526 }, { 2, 602 }, { 4, 340 }, { 4, 378 }, { 4, 434 },
        { 4, 490 }, { 4, 553 }, { 4, 616 }, { 6, 438 }, { 6, 466 }, { 6, 517 },
        { 6, 567 }, { 6, 616 }, { 6, 666 }, { 6, 719 }, { 6, 772 }
    };
    // Table 6.1.4.1-1.
    static const std::vector<row> precoded_qam64{
        { 2, 120 }, { 2, 157 }, { 2, 193 }, { 2, 251 }, { 2, 308 }, { 2, 379 }, { 2, 449 },
        { 2, 526 }, { 2, 602 }, { 2, 679 }, { 4, 340 }, { 4, 378 }, { 4, 434 }, { 4, 490 },
        { 4, 553 }, { 4, 616 }, { 4, 658 }, { 6, 466 }, { 6, 517 }, { 6, 567 }, { 6, 616 },
        { 6, 666 }, { 6, 719 }, { 6, 772 }, { 6, 822 }, { 6, 873 }, { 6, 910 }, { 6, 948 }
    };
    // Table 6.1.4.1-2.
    static const std::vector<row> precoded_low_se{
        { 2, 30 },  { 2, 40 },  { 2, 50 },  { 2, 64 },  { 2, 78 },  { 2, 99 },  { 2, 120 },
        { 2, 157 }, { 2, 193 }, { 2, 251 }, { 2, 308 }, { 2, 379 }, { 2, 449 }, { 2, 526 },
        { 2, 602 }, { 2, 679 }, { 4, 378 }, { 4, 434 }, { 4, 490 }, { 4, 553 }, { 4, 616 },
        { 4, 658 }, { 4, 699 }, { 4, 772 }, { 6, 567 }, { 6, 616 }, { 6, 666 }, { 6, 772 }
    };

    if (table == mcs_table::qam256)
        return qam256;
    if (table == mcs_table::qam64)
        return transform_precoding ? precoded_qam64 : qam64;
    return transform_precoding ? precoded_low_se : low_se;
}

} // namespace

modulation_and_coding look_up_mcs(mcs_table table, bool transform_precoding, unsigned index)
{
    const auto& rows = rows_of(table, transform_precoding);
    if (index >= rows.size())
        throw bad_key("mcs", fmt::format("{} is reserved in this table and gives no transport "
                                         "block size; expected 0..{} (TS 38.214 6.1.4.1)",
                                         index, rows.size() - 1));
    return { rows[index].bits_per_symbol, rows[index].rate_times_1024 / 1024 };
}

} // namespace gr::nru::pusch
