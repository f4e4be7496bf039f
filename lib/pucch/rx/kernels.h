#pragma once

#include "carrier/carrier.h"

namespace gr::nru::pucch {

/// Copies PRBs of one symbol side by side, each multiplied by `turn` and by the 12 values of
/// `ramp`. Returns their energy.
float gather_prbs(const cfloat* symbol,
                  const prb_list& prbs,
                  const cfloat* ramp,
                  const cfloat& turn,
                  cfloat* row);

/// A received row beside what is thought to have been sent in it.
struct row_pair {
    const cfloat* received;
    const cfloat* sent;
    /// In symbols, from the middle of the rows.
    float time;
};

/// For each PRB, the sum of received * conj(sent) over all rows.
void correlate_prbs(const row_pair* rows, unsigned row_count, unsigned prbs, cfloat* sums);

/// The same sum, and beside it the sums weighted by the distance from the PRB's middle in
/// subcarriers (`across`) and by the row's time (`along`).
void correlate_prbs_with_slopes(const row_pair* rows,
                                unsigned row_count,
                                unsigned prbs,
                                cfloat* sums,
                                cfloat* across,
                                cfloat* along);

/// out[i] = the sum over the rows of received[i] * conj(sent[i]). `count` is a multiple of 12.
void combine_rows(const row_pair* rows, unsigned row_count, unsigned count, cfloat* out);

/// A square matrix, stored by columns that are padded with zeros to whole registers.
class small_matrix
{
public:
    static constexpr unsigned max_size = 24;

    explicit small_matrix(unsigned size) : d_size(size), d_values(size * max_size) {}

    cfloat& operator()(unsigned row, unsigned column) { return d_values[column * max_size + row]; }

    /// Multiplies `count` vectors that lie one after another, and returns the energy of the
    /// products. `out` takes them likewise; it may be null, and is overwritten up to 7 values
    /// past their end.
    float apply(const cfloat* in, unsigned count, cfloat* out) const;

private:
    unsigned d_size;
    aligned_vector<cfloat> d_values;
};

} // namespace gr::nru::pucch
