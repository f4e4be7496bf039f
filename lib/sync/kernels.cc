#include "sync/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/kernels.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::sync::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using lanes = nru::HWY_NAMESPACE::widest_lanes;
using float_tag = hn::CappedTag<float, kernel_step>;

void derotate_kernel(
    const cfloat* in, cfloat dc, cfloat factor, const cfloat* ramp, std::size_t count, cfloat* out)
{
    const auto minus_dc = lanes::all(-dc);
    const auto turn = lanes::all(factor);
    std::size_t i = 0;
    for (; i + lanes::count <= count; i += lanes::count)
        (lanes::load(in + i) + minus_dc).times(lanes::load(ramp + i).times(turn)).store(out + i);
    for (; i < count; ++i)
        out[i] = (in[i] - dc) * (ramp[i] * factor);
}

void add_products_kernel(const cfloat* a, const cfloat* b, std::size_t count, cfloat* out)
{
    for (std::size_t i = 0; i < count; i += lanes::count)
        (lanes::load(out + i) + lanes::load(a + i).times_conj(lanes::load(b + i))).store(out + i);
}

void boosted_sum_kernel(
    const float* rows, const float* weights, unsigned row_count, std::size_t count, float* out)
{
    const float_tag d;
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        auto sum = hn::Zero(d);
        for (unsigned row = 0; row < row_count; ++row)
            sum = hn::MulAdd(hn::LoadU(d, rows + row * count + i), hn::Set(d, weights[row]), sum);
        const auto excess = hn::Max(hn::Zero(d), sum - hn::Set(d, score_knee));
        hn::StoreU(hn::MulAdd(excess, hn::Set(d, score_boost), sum), d, out + i);
    }
}

void add_largest_kernel(const float* const* rows, unsigned row_count, std::size_t count, float* out)
{
    const float_tag d;
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        auto largest = hn::LoadU(d, rows[0] + i);
        for (unsigned row = 1; row < row_count; ++row)
            largest = hn::Max(largest, hn::LoadU(d, rows[row] + i));
        hn::StoreU(hn::LoadU(d, out + i) + largest, d, out + i);
    }
}

} // namespace gr::nru::sync::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru::sync {

HWY_EXPORT(derotate_kernel);
HWY_EXPORT(add_products_kernel);
HWY_EXPORT(boosted_sum_kernel);
HWY_EXPORT(add_largest_kernel);

void derotate(
    const cfloat* in, cfloat dc, cfloat factor, const cfloat* ramp, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(derotate_kernel)(in, dc, factor, ramp, count, out);
}

void add_products(const cfloat* a, const cfloat* b, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(add_products_kernel)(a, b, count, out);
}

void boosted_sum(
    const float* rows, const float* weights, unsigned row_count, std::size_t count, float* out)
{
    HWY_DYNAMIC_DISPATCH(boosted_sum_kernel)(rows, weights, row_count, count, out);
}

void add_largest(const float* const* rows, unsigned row_count, std::size_t count, float* out)
{
    HWY_DYNAMIC_DISPATCH(add_largest_kernel)(rows, row_count, count, out);
}

} // namespace gr::nru::sync
#endif
