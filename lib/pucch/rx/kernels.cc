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

/// Sums received * conj(sent) with one shuffle a step: the parts are put together only at the end.
struct product_sum {
    prb_lanes straight{};
    prb_lanes crossed{};

    HWY_INLINE void add(const row_pair& row, unsigned index)
    {
        const auto received = prb_lanes::load(row.received + index);
        const auto sent = prb_lanes::load(row.sent + index);
        straight = received.by_parts(sent, straight);
        crossed = received.swapped().by_parts(sent, crossed);
    }

    HWY_INLINE product_sum operator+(const product_sum& other) const
    {
        return { straight + other.straight, crossed + other.crossed };
    }

    HWY_INLINE prb_lanes value() const
    {
        const auto imaginary = crossed.conj();
        return (straight + straight.swapped())
            .by_parts(prb_lanes::all({ 1, 0 }),
                      (imaginary + imaginary.swapped()).by_parts(prb_lanes::all({ 0, 1 })));
    }
};

template <typename Sum>
HWY_INLINE Sum over_prb(const Sum (&parts)[registers_per_prb])
{
    Sum sum = parts[0];
    for (unsigned r = 1; r < registers_per_prb; ++r)
        sum = sum + parts[r];
    return sum;
}

HWY_INLINE float total(cfloat squares) { return squares.real() + squares.imag(); }

float gather_kernel(
    const cfloat* symbol, const prb_list& prbs, const cfloat* ramp, cfloat turn, cfloat* row)
{
    prb_lanes reals[registers_per_prb];
    prb_lanes imaginaries[registers_per_prb];
    prb_lanes squares[registers_per_prb] = {};
    for (unsigned r = 0; r < registers_per_prb; ++r) {
        const auto factor = prb_lanes::load(ramp + r * step).times(prb_lanes::all(turn));
        reals[r] = factor.reals();
        imaginaries[r] = factor.imaginaries().conj().swapped();
    }
    for (const unsigned prb : prbs) {
        for (unsigned r = 0; r < registers_per_prb; ++r, row += step) {
            const auto in = prb_lanes::load(symbol + prb * subcarriers_per_prb + r * step);
            const auto value = in.by_parts(reals[r], in.swapped().by_parts(imaginaries[r]));
            value.store(row);
            squares[r] = value.by_parts(value, squares[r]);
        }
    }
    return total(over_prb(squares).sum());
}

void correlate_kernel(const row_pair* rows, unsigned row_count, unsigned prbs, cfloat* sums)
{
    for (unsigned prb = 0; prb < prbs; ++prb) {
        product_sum parts[registers_per_prb];
        for (const row_pair* row = rows; row != rows + row_count; ++row)
            for (unsigned r = 0; r < registers_per_prb; ++r)
                parts[r].add(*row, prb * subcarriers_per_prb + r * step);
        sums[prb] = over_prb(parts).value().sum();
    }
}

void slopes_kernel(const row_pair* rows,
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
    const row_pair* last = rows + row_count - 1;
    for (unsigned prb = 0; prb < prbs; ++prb) {
        // Summation by parts: the time-weighted sum follows from the running sums.
        product_sum parts[registers_per_prb];
        product_sum by_time;
        for (const row_pair* row = rows;; ++row) {
            for (unsigned r = 0; r < registers_per_prb; ++r)
                parts[r].add(*row, prb * subcarriers_per_prb + r * step);
            if (row == last)
                break;
            const product_sum so_far = over_prb(parts);
            const auto gap = prb_lanes::both(row[0].time - row[1].time);
            by_time = { so_far.straight.by_parts(gap, by_time.straight),
                        so_far.crossed.by_parts(gap, by_time.crossed) };
        }
        product_sum by_distance;
        for (unsigned r = 0; r < registers_per_prb; ++r) {
            const auto distance = prb_lanes::load(distances + r * step);
            by_distance = { parts[r].straight.by_parts(distance, by_distance.straight),
                            parts[r].crossed.by_parts(distance, by_distance.crossed) };
        }
        const cfloat sum = over_prb(parts).value().sum();
        sums[prb] = sum;
        across[prb] = by_distance.value().sum();
        along[prb] = last->time * sum + (row_count > 1 ? by_time.value().sum() : 0);
    }
}

void combine_kernel(const row_pair* rows, unsigned row_count, unsigned count, cfloat* out)
{
    for (unsigned i = 0; i < count; i += step) {
        product_sum sum;
        for (unsigned row = 0; row < row_count; ++row)
            sum.add(rows[row], i);
        sum.value().store(out + i);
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

void pucch::correlate_prbs_with_slopes(const row_pair* rows,
                                       unsigned row_count,
                                       unsigned prbs,
                                       cfloat* sums,
                                       cfloat* across,
                                       cfloat* along)
{
    HWY_DYNAMIC_DISPATCH(slopes_kernel)(rows, row_count, prbs, sums, across, along);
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
