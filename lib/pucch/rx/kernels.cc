#include "pucch/rx/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pucch/rx/kernels.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

using pucch::row_pair;

/// The widest register that divides a PRB.
using prb_lanes = complex_lanes<4>;
constexpr unsigned step = prb_lanes::count;
constexpr unsigned registers_per_prb = subcarriers_per_prb / step;

HWY_INLINE float total(cfloat squares) { return squares.real() + squares.imag(); }

float gather_kernel(
    const cfloat* symbol, const prb_list& prbs, const cfloat* ramp, cfloat turn, cfloat* row)
{
    prb_lanes factors[registers_per_prb];
    prb_lanes squares[registers_per_prb] = {};
    for (unsigned r = 0; r < registers_per_prb; ++r)
        factors[r] = prb_lanes::load(ramp + r * step).times(prb_lanes::all(turn));
    for (const unsigned prb : prbs) {
        for (unsigned r = 0; r < registers_per_prb; ++r, row += step) {
            const auto value =
                prb_lanes::load(symbol + prb * subcarriers_per_prb + r * step).times(factors[r]);
            value.store(row);
            squares[r] = value.by_parts(value, squares[r]);
        }
    }
    for (unsigned r = 1; r < registers_per_prb; ++r)
        squares[0] = squares[0] + squares[r];
    return total(squares[0].sum());
}

HWY_INLINE prb_lanes product(const row_pair& row, unsigned index)
{
    return prb_lanes::load(row.received + index).times_conj(prb_lanes::load(row.sent + index));
}

void correlate_kernel(const row_pair* rows, unsigned row_count, unsigned prbs, cfloat* sums)
{
    for (unsigned prb = 0; prb < prbs; ++prb) {
        prb_lanes sum{};
        for (const row_pair* row = rows; row != rows + row_count; ++row) {
            auto in_row = product(*row, prb * subcarriers_per_prb);
            for (unsigned r = 1; r < registers_per_prb; ++r)
                in_row = in_row + product(*row, prb * subcarriers_per_prb + r * step);
            sum = sum + in_row;
        }
        sums[prb] = sum.sum();
    }
}

float slopes_kernel(const row_pair* rows,
                    unsigned row_count,
                    unsigned prbs,
                    cfloat* sums,
                    cfloat* across,
                    cfloat* along)
{
    static constexpr cfloat distances[subcarriers_per_prb] = {
        { -5.5, -5.5 }, { -4.5, -4.5 }, { -3.5, -3.5 }, { -2.5, -2.5 },
        { -1.5, -1.5 }, { -0.5, -0.5 }, { 0.5, 0.5 },   { 1.5, 1.5 },
        { 2.5, 2.5 },   { 3.5, 3.5 },   { 4.5, 4.5 },   { 5.5, 5.5 }
    };
    prb_lanes squares{};
    for (unsigned prb = 0; prb < prbs; ++prb) {
        prb_lanes by_subcarrier[registers_per_prb] = {};
        prb_lanes by_time{};
        prb_lanes prb_squares{};
        for (const row_pair* row = rows; row != rows + row_count; ++row) {
            prb_lanes in_row{};
            prb_lanes row_squares{};
            for (unsigned r = 0; r < registers_per_prb; ++r) {
                const auto value = product(*row, prb * subcarriers_per_prb + r * step);
                by_subcarrier[r] = by_subcarrier[r] + value;
                in_row = in_row + value;
                row_squares = value.by_parts(value, row_squares);
            }
            by_time = in_row.by_parts(prb_lanes::both(row->time), by_time);
            prb_squares = prb_squares + row_squares;
        }
        prb_lanes plain{};
        prb_lanes by_distance{};
        for (unsigned r = 0; r < registers_per_prb; ++r) {
            plain = plain + by_subcarrier[r];
            by_distance =
                by_subcarrier[r].by_parts(prb_lanes::load(distances + r * step), by_distance);
        }
        sums[prb] = plain.sum();
        across[prb] = by_distance.sum();
        along[prb] = by_time.sum();
        squares = squares + prb_squares;
    }
    return total(squares.sum());
}

void combine_kernel(const row_pair* rows, unsigned row_count, unsigned count, cfloat* out)
{
    for (unsigned i = 0; i < count; i += step) {
        auto sum = product(rows[0], i);
        for (unsigned row = 1; row < row_count; ++row)
            sum = sum + product(rows[row], i);
        sum.store(out + i);
    }
}

float matrix_kernel(
    const cfloat* columns, unsigned size, const cfloat* in, unsigned count, cfloat* out)
{
    using lanes = widest_lanes;
    lanes squares{};
    for (unsigned vector = 0; vector < count; ++vector, in += size) {
        for (unsigned row = 0; row < size; row += lanes::count) {
            lanes by_real{};
            lanes by_imaginary{};
            for (unsigned j = 0; j < size; ++j) {
                const auto column = lanes::load(columns + j * pucch::small_matrix::max_size + row);
                by_real = column.by_parts(lanes::both(in[j].real()), by_real);
                by_imaginary = column.by_parts(lanes::both(in[j].imag()), by_imaginary);
            }
            const auto result = by_real + by_imaginary.conj().swapped();
            squares = result.by_parts(result, squares);
            if (out != nullptr)
                result.store(out + vector * size + row);
        }
    }
    return total(squares.sum());
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(gather_kernel);
HWY_EXPORT(correlate_kernel);
HWY_EXPORT(slopes_kernel);
HWY_EXPORT(combine_kernel);
HWY_EXPORT(matrix_kernel);

float pucch::gather_prbs(
    const cfloat* symbol, const prb_list& prbs, const cfloat* ramp, cfloat turn, cfloat* row)
{
    return HWY_DYNAMIC_DISPATCH(gather_kernel)(symbol, prbs, ramp, turn, row);
}

void pucch::correlate_prbs(const row_pair* rows, unsigned row_count, unsigned prbs, cfloat* sums)
{
    HWY_DYNAMIC_DISPATCH(correlate_kernel)(rows, row_count, prbs, sums);
}

float pucch::correlate_prbs_with_slopes(const row_pair* rows,
                                        unsigned row_count,
                                        unsigned prbs,
                                        cfloat* sums,
                                        cfloat* across,
                                        cfloat* along)
{
    return HWY_DYNAMIC_DISPATCH(slopes_kernel)(rows, row_count, prbs, sums, across, along);
}

void pucch::combine_rows(const row_pair* rows, unsigned row_count, unsigned count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(combine_kernel)(rows, row_count, count, out);
}

float pucch::small_matrix::apply(const cfloat* in, unsigned count, cfloat* out) const
{
    return HWY_DYNAMIC_DISPATCH(matrix_kernel)(d_values.data(), d_size, in, count, out);
}

} // namespace gr::nru
#endif
