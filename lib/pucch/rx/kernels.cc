#include "pucch/rx/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pucch/rx/kernels.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

using pucch::row_pair;

/// A PRB fills whole registers, except that the widest leave half of one over.
using main_lanes = widest_lanes;
using rest_lanes = complex_lanes<4>;
constexpr unsigned main_registers = subcarriers_per_prb / main_lanes::count;
constexpr bool has_rest = subcarriers_per_prb % main_lanes::count != 0;

/// The twelve values of one PRB, in registers.
struct prb_vector {
    main_lanes main[main_registers] = {};
    rest_lanes rest{};

    /// Applies an operation on registers to each part of some vectors.
    template <typename Operation, typename... Vectors>
    static HWY_INLINE prb_vector map(Operation operation, const Vectors&... vectors)
    {
        prb_vector result;
        for (unsigned r = 0; r < main_registers; ++r)
            result.main[r] = operation(vectors.main[r]...);
        if (has_rest)
            result.rest = operation(vectors.rest...);
        return result;
    }

    static HWY_INLINE prb_vector load(const cfloat* from)
    {
        prb_vector result;
        for (unsigned r = 0; r < main_registers; ++r)
            result.main[r] = main_lanes::load(from + r * main_lanes::count);
        if (has_rest)
            result.rest = rest_lanes::load(from + main_lanes::count);
        return result;
    }

    HWY_INLINE void store(cfloat* to) const
    {
        for (unsigned r = 0; r < main_registers; ++r)
            main[r].store(to + r * main_lanes::count);
        if (has_rest)
            rest.store(to + main_lanes::count);
    }

    HWY_INLINE prb_vector by_parts(const prb_vector& other, const prb_vector& plus) const
    {
        return map([](auto a, auto b, auto c) HWY_ATTR { return a.by_parts(b, c); }, *this, other,
                   plus);
    }

    HWY_INLINE prb_vector scaled(float factor, const prb_vector& plus) const
    {
        return map([factor](auto a, auto c) HWY_ATTR { return a.by_parts(a.both(factor), c); },
                   *this, plus);
    }

    HWY_INLINE prb_vector swapped() const
    {
        return map([](auto a) HWY_ATTR { return a.swapped(); }, *this);
    }

    HWY_INLINE cfloat sum() const
    {
        main_lanes all = main[0];
        for (unsigned r = 1; r < main_registers; ++r)
            all = all + main[r];
        return sum_with_rest(all);
    }

    template <typename Lanes>
    HWY_INLINE cfloat sum_with_rest(Lanes all) const
    {
        if constexpr (Lanes::count > rest_lanes::count)
            return (all.halved() + rest).sum();
        else
            return all.sum();
    }
};

/// Sums received * conj(sent) with one shuffle a step: the parts are put together only at the end.
struct product_sum {
    prb_vector straight;
    prb_vector crossed;

    HWY_INLINE void add(const row_pair& row, unsigned prb)
    {
        const auto received = prb_vector::load(row.received + prb * subcarriers_per_prb);
        const auto sent = prb_vector::load(row.sent + prb * subcarriers_per_prb);
        straight = received.by_parts(sent, straight);
        crossed = received.swapped().by_parts(sent, crossed);
    }

    HWY_INLINE prb_vector value() const
    {
        const auto join = [](auto same, auto other) HWY_ATTR {
            const auto imaginary = other.conj();
            return (same + same.swapped()).with_imaginaries_of(imaginary + imaginary.swapped());
        };
        return prb_vector::map(join, straight, crossed);
    }
};

HWY_INLINE float total(cfloat squares) { return squares.real() + squares.imag(); }

float gather_kernel(
    const cfloat* symbol, const prb_list& prbs, const cfloat* ramp, const cfloat& turn, cfloat* row)
{
    const auto factors = prb_vector::map([&](auto a) HWY_ATTR { return a.times(a.all(turn)); },
                                         prb_vector::load(ramp));
    const auto reals = prb_vector::map([](auto a) HWY_ATTR { return a.reals(); }, factors);
    const auto imaginaries =
        prb_vector::map([](auto a) HWY_ATTR { return a.imaginaries().conj().swapped(); }, factors);
    prb_vector squares;
    for (const unsigned prb : prbs) {
        const auto in = prb_vector::load(symbol + prb * subcarriers_per_prb);
        const auto value = in.by_parts(reals, in.swapped().by_parts(imaginaries, prb_vector()));
        value.store(row);
        squares = value.by_parts(value, squares);
        row += subcarriers_per_prb;
    }
    return total(squares.sum());
}

HWY_INLINE prb_vector products_in(const row_pair* rows, unsigned row_count, unsigned prb)
{
    product_sum sum;
    for (unsigned row = 0; row < row_count; ++row)
        sum.add(rows[row], prb);
    return sum.value();
}

void correlate_kernel(const row_pair* rows, unsigned row_count, unsigned prbs, cfloat* sums)
{
    for (unsigned prb = 0; prb < prbs; ++prb)
        sums[prb] = products_in(rows, row_count, prb).sum();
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
        product_sum so_far;
        product_sum by_time;
        for (const row_pair* row = rows; row != last; ++row) {
            so_far.add(*row, prb);
            const float gap = row[0].time - row[1].time;
            by_time = { so_far.straight.scaled(gap, by_time.straight),
                        so_far.crossed.scaled(gap, by_time.crossed) };
        }
        so_far.add(*last, prb);
        const prb_vector products = so_far.value();
        const cfloat sum = products.sum();
        sums[prb] = sum;
        across[prb] = products.by_parts(prb_vector::load(distances), prb_vector()).sum();
        along[prb] = last->time * sum + (row_count > 1 ? by_time.value().sum() : 0);
    }
}

void combine_kernel(const row_pair* rows, unsigned row_count, unsigned count, cfloat* out)
{
    for (unsigned prb = 0; prb < count / subcarriers_per_prb; ++prb)
        products_in(rows, row_count, prb).store(out + prb * subcarriers_per_prb);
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
    const cfloat* symbol, const prb_list& prbs, const cfloat* ramp, const cfloat& turn, cfloat* row)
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
