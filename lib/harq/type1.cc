#include "harq/type1.h"

#include <algorithm>

namespace gr::nru::harq {
namespace {

bool is_lone_fallback(const occasion& due)
{
    if (due.dcis.size() != 1 || !due.sps.empty())
        return false;
    const result& dci = *due.dcis.front();
    return dci.fallback && dci.c_dai == 1 &&
           (dci.cell == 0 || dci.kind == assignment_kind::sps_release);
}

result* find_result(const occasion& due, unsigned cell, std::int64_t slot)
{
    // A dynamic assignment overrides the SPS PDSCH of its slot.
    for (const result_list* list : { &due.dcis, &due.sps })
        for (auto source = list->rbegin(); source != list->rend(); ++source)
            if ((*source)->slot == slot && (*source)->cell == cell)
                return source->get();
    return nullptr;
}

/// One candidate PDSCH occasion of one cell (9.1.2.1).
void write_candidate(codebook_writer& writer, const cell_config& cell, result* source, bool is_sole)
{
    const bool is_bundled = writer.bundled().spatial && cell.codewords == 2;
    const bool has_cbgs = cell.max_cbgs > 0 && !is_bundled;
    const unsigned bits = has_cbgs     ? cbg_entry_bits(writer.config(), cell, writer.bundled())
                          : is_bundled ? 1
                                       : cell.codewords;
    if (source == nullptr)
        writer.pad(bit_role::no_pdsch, bits);
    else if (!has_cbgs)
        writer.write_tb_entry(*source, bits);
    else if (is_sole && !source->has_cbgs)
        writer.write_tb_entry(*source, 1);
    else
        writer.write_cbg_entry(*source, bits);
}

void write_candidates(codebook_writer& writer, std::int64_t slot, const occasion& due)
{
    const config& config = writer.config();
    const auto is_candidate = [&](unsigned k1) { return config.is_downlink(slot - k1); };
    const bool is_sole = config.cells.size() == 1 &&
                         std::count_if(config.k1.begin(), config.k1.end(), is_candidate) == 1;
    for (unsigned cell = 0; cell < config.cells.size(); ++cell) {
        for (const unsigned k1 : config.k1) {
            if (!is_candidate(k1))
                continue;
            bit_meaning place;
            place.cell = cell;
            place.slot = slot - k1;
            writer.move_to(place);
            write_candidate(writer, config.cells[cell], find_result(due, cell, slot - k1), is_sole);
        }
    }
}

} // namespace

void write_type1(codebook_writer& writer,
                 std::int64_t slot,
                 const occasion& due,
                 const std::optional<uplink_dai>& ul_dai)
{
    const bool is_bare = due.dcis.empty() || is_lone_fallback(due);
    if (ul_dai ? ul_dai->first == 1 : !is_bare)
        write_candidates(writer, slot, due);
    else if (is_bare)
        writer.write_bare(due.dcis.empty() ? due.sps : due.dcis);
}

} // namespace gr::nru::harq
