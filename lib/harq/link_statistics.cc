#include "harq/link_statistics.h"

namespace gr::nru::harq {

double link_statistics::mean_feedback_delay() const
{
    return verdicts == 0 ? 0 : static_cast<double>(feedback_delay_sum) / verdicts;
}

std::vector<std::pair<std::string_view, std::uint64_t>> link_statistics::counts() const
{
    return { { "codebooks_expected", codebooks_expected },
             { "codebooks_received", codebooks_received },
             { "codebooks_withheld", codebooks_withheld },
             { "codebooks_unsendable", codebooks_unsendable },
             { "one_shot_codebooks", one_shot_codebooks },
             { "size_mismatches", size_mismatches },
             { "channel_mismatches", channel_mismatches },
             { "bits_spent", bits_spent },
             { "dcis", dcis },
             { "dci_bits", dci_bits },
             { "missed_dcis", missed_dcis },
             { "missed_grants", missed_grants },
             { "releases", releases },
             { "releases_acknowledged", releases_acknowledged },
             { "packets", packets },
             { "delivered_packets", delivered_packets },
             { "lost_packets", lost_packets },
             { "abandoned_packets", abandoned_packets },
             { "retransmissions", retransmissions },
             { "needless_retransmissions", needless_retransmissions },
             { "code_blocks_resent", code_blocks_resent },
             { "false_acks", false_acks },
             { "false_nacks", false_nacks },
             { "verdicts", verdicts },
             { "feedback_delay_sum", feedback_delay_sum },
             { "feedback_delay_max", feedback_delay_max } };
}

} // namespace gr::nru::harq
