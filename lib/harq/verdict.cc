#include "harq/verdict.h"

namespace gr::nru::harq {
namespace {

/// Gathers the bits of one PDSCH or release.
class evidence
{
public:
    void add(const bit_meaning& meaning, bool value, bool expected_value)
    {
        const unsigned tb = meaning.tb.value_or(0);
        if (meaning.role == bit_role::ndi) {
            d_is_stale = d_is_stale || value != expected_value;
            return;
        }
        if (meaning.role == bit_role::cbg && !value)
            d_failed_cbgs[tb] = d_failed_cbgs[tb].value_or(0) | 1U << meaning.cbg.value_or(0);
        d_ack[tb] = d_ack[tb].value_or(true) && value;
        if (meaning.role == bit_role::bundle)
            d_ack[1] = d_ack[0];
    }

    void conclude(const bit_meaning& source, std::vector<verdict>& verdicts) const
    {
        // A second TB alone is, in Type-3, the remains of a PDSCH that a later one has replaced.
        if (!d_ack[0])
            return;
        verdict& made = verdicts.emplace_back();
        made.cell = source.cell.value_or(0);
        made.slot = source.slot.value_or(0);
        // A release may stand in the place of a process, but is not about it.
        made.process = source.role == bit_role::release ? std::nullopt : source.process;
        if (d_is_stale)
            return;
        made.ack = { d_ack[0].value_or(false), d_ack[1].value_or(false) };
        made.failed_cbgs = d_failed_cbgs;
    }

private:
    per_tb<std::optional<bool>> d_ack;
    per_tb<std::optional<cbg_mask>> d_failed_cbgs;
    bool d_is_stale = false;
};

} // namespace

std::vector<verdict> read_verdicts(const feedback& expected, const bit_vector& bits)
{
    std::vector<verdict> verdicts;
    const auto& layout = expected.layout;
    // In every codebook, the bits of one PDSCH lie together.
    for (std::size_t first = 0, bit = 0; first < layout.size(); first = bit) {
        const bit_meaning& source = layout[first];
        evidence gathered;
        for (; bit < layout.size() && layout[bit].cell == source.cell &&
               layout[bit].slot == source.slot;
             ++bit)
            if (!is_padding(layout[bit].role))
                gathered.add(layout[bit], bits[bit], expected.bits[bit]);
        gathered.conclude(source, verdicts);
    }
    return verdicts;
}

} // namespace gr::nru::harq
