#pragma once

#include "harq/codebook_writer.h"

#include <deque>

namespace gr::nru::harq {

/// The DCIs of one PDSCH group, and those of the other that give its NFI, in their order.
class group_history
{
public:
    explicit group_history(unsigned group) : d_group(group) {}

    void add(const result_ptr& dci);

    /// Drops what no codebook from this slot on can hold or depend on.
    void forget_before(std::int64_t slot);

    /// The group's DCIs since its NFI last changed, judged by the DCIs up to `last_dci_slot`,
    /// without those that are not due by `slot`.
    result_list held(std::int64_t last_dci_slot, std::int64_t slot) const;

private:
    unsigned d_group;
    std::deque<result_ptr> d_dcis;
    /// So many at the front are older than any K1, and have this NFI.
    std::size_t d_settled = 0;
    std::optional<bool> d_settled_nfi;
};

/// The enhanced dynamic codebook (9.1.3.3).
class pdsch_groups
{
public:
    void add(const result_ptr& dci);
    void forget_before(std::int64_t slot);

    /// Gives the DCIs of a slot what they take from each other. It is needed for every slot in
    /// which something is due, even if nothing is sent there.
    static void close(const config& config, const occasion& due);

    void write(codebook_writer& writer,
               std::int64_t slot,
               const occasion& due,
               const uplink_dais& ul_dais) const;

private:
    per_group<group_history> d_groups{ group_history(0), group_history(1) };
};

} // namespace gr::nru::harq
