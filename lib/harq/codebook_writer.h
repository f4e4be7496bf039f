#pragma once

#include "harq/feedback.h"
#include "harq/result.h"

namespace gr::nru::harq {

struct bundling {
    /// One AND over the TBs of a PDSCH.
    bool spatial = false;
    /// A TB's result in place of its CBGs' results.
    bool cbg = false;
};

/// The bits that a PDSCH takes on a CBG cell.
unsigned cbg_entry_bits(const config& config, const cell_config& cell, bundling bundled);

/// The bits of a position in each Type-2 sub-codebook; 0 if there is no CBG cell (9.1.3.1).
per_subcodebook<unsigned> position_bits(const config& config, bundling bundled);

/// Appends results to a codebook and notes what each bit stands for.
class codebook_writer
{
public:
    /// Empties the codebook. `contained` collects the results that count as reported by it.
    codebook_writer(const harq::config& config,
                    bundling bundled,
                    feedback& codebook,
                    std::vector<result*>& contained);

    const harq::config& config() const { return d_config; }
    bundling bundled() const { return d_bundled; }

    /// What the following bits have in common.
    void move_to(const bit_meaning& place) { d_place = place; }

    void pad(bit_role why, unsigned count);
    void contain(result& source) { d_contained.push_back(&source); }

    /// One bit each.
    void write_tb(const result& source, unsigned tb);
    void write_bundle(const result& source);
    void write_cbg(const result& source, unsigned tb, unsigned cbg);
    void write_ndi(const result& source, unsigned tb);

    /// A whole PDSCH or release, which then counts as contained: a bit per TB in two bits, or
    /// their AND in one.
    void write_tb_entry(result& source, unsigned bits);
    /// The same on a CBG cell, padded at the end to `bits`.
    void write_cbg_entry(result& source, unsigned bits);
    /// A bit for each result.
    void write_bare(const result_list& sources);

private:
    bit_meaning& write(const result& source, bit_role role, bool value);

    const harq::config& d_config;
    bundling d_bundled;
    feedback& d_codebook;
    std::vector<result*>& d_contained;
    bit_meaning d_place;
};

} // namespace gr::nru::harq
