#include "harq/codebook_writer.h"

#include <algorithm>

namespace gr::nru::harq {

unsigned cbg_entry_bits(const config& config, const cell_config& cell, bundling bundled)
{
    if (bundled.cbg)
        return cell.codewords;
    return cell.max_cbgs *
           (config.variants.cbgti_split == cbgti_split::shared ? 1 : cell.codewords);
}

per_subcodebook<unsigned> position_bits(const config& config, bundling bundled)
{
    unsigned widest = 0;
    for (const auto& cell : config.cells)
        if (cell.max_cbgs > 0)
            widest = std::max(widest, cbg_entry_bits(config, cell, bundled));
    return { config.has_two_codeword_cell() && !bundled.spatial ? 2U : 1U, widest };
}

codebook_writer::codebook_writer(const harq::config& config,
                                 bundling bundled,
                                 feedback& codebook,
                                 std::vector<result*>& contained)
    : d_config(config), d_bundled(bundled), d_codebook(codebook), d_contained(contained)
{
    codebook.bits.clear();
    codebook.layout.clear();
    contained.clear();
}

void codebook_writer::pad(bit_role why, unsigned count)
{
    d_place.role = why;
    d_codebook.bits.insert(d_codebook.bits.end(), count, 0);
    d_codebook.layout.insert(d_codebook.layout.end(), count, d_place);
}

bit_meaning& codebook_writer::write(const result& source, bit_role role, bool value)
{
    d_codebook.bits.push_back(value);
    bit_meaning& meaning = d_codebook.layout.emplace_back(d_place);
    meaning.role = role;
    meaning.cell = source.cell;
    meaning.slot = source.slot;
    meaning.is_sps = source.kind == assignment_kind::sps_pdsch;
    if (source.kind != assignment_kind::sps_release)
        meaning.process = source.process;
    else if (role == bit_role::tb || role == bit_role::bundle)
        meaning.role = bit_role::release;
    return meaning;
}

void codebook_writer::write_tb(const result& source, unsigned tb)
{
    if (tb < source.tb_count)
        write(source, bit_role::tb, source.tbs[tb].ack).tb = tb;
    else
        write(source, bit_role::absent_tb, false).tb = tb;
}

void codebook_writer::write_bundle(const result& source)
{
    if (source.tb_count == 1)
        write_tb(source, 0);
    else
        write(source, bit_role::bundle, source.tbs[0].ack && source.tbs[1].ack);
}

void codebook_writer::write_cbg(const result& source, unsigned tb, unsigned cbg)
{
    const tb_result& own = source.tbs[tb];
    if (tb >= source.tb_count || d_bundled.cbg)
        write_tb(source, tb);
    else if (source.has_cbgs && cbg < own.cbg_count)
        write(source, bit_role::cbg, own.cbg_acks >> cbg & 1);
    else if (source.has_cbgs)
        write(source, bit_role::unused_cbg, false);
    else if (cbg == 0 || d_config.variants.fallback_fill == fallback_fill::repeat)
        write(source, bit_role::tb, own.ack);
    else
        write(source, bit_role::after_tb_result, false);

    d_codebook.layout.back().tb = tb;
    if (!d_bundled.cbg)
        d_codebook.layout.back().cbg = cbg;
}

void codebook_writer::write_ndi(const result& source, unsigned tb)
{
    write(source, bit_role::ndi, source.tbs[tb].ndi).tb = tb;
}

void codebook_writer::write_tb_entry(result& source, unsigned bits)
{
    contain(source);
    if (bits == 1) {
        write_bundle(source);
    } else {
        write_tb(source, 0);
        write_tb(source, 1);
    }
}

void codebook_writer::write_cbg_entry(result& source, unsigned bits)
{
    contain(source);
    const cell_config& cell = d_config.cells[source.cell];
    const bool is_shared = d_config.variants.cbgti_split == cbgti_split::shared && !d_bundled.cbg;
    const unsigned own_bits = cbg_entry_bits(d_config, cell, d_bundled);
    const unsigned tbs = is_shared ? source.tb_count : cell.codewords;
    const unsigned cbgs = own_bits / tbs;
    for (unsigned bit = 0; bit < own_bits; ++bit) {
        if (d_config.variants.cbg_order == cbg_order::by_tb)
            write_cbg(source, bit / cbgs, bit % cbgs);
        else
            write_cbg(source, bit % tbs, bit / tbs);
    }
    for (unsigned bit = own_bits; bit < bits; ++bit)
        write(source, bit_role::narrower_cell, false);
}

void codebook_writer::write_bare(const result_list& sources)
{
    for (const auto& source : sources)
        write_tb_entry(*source, 1);
}

} // namespace gr::nru::harq
