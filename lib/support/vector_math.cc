#include "support/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/vector_math.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

template <bool accumulate>
HWY_INLINE void multiply_by(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    std::size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::ScalableTag<float> d;
    const std::size_t step = hn::Lanes(d) / 2;
    const auto real = hn::Set(d, factor.real());
    const auto imag = hn::OddEven(hn::Set(d, factor.imag()), hn::Set(d, -factor.imag()));
    for (; i + step <= count; i += step) {
        const auto x = hn::LoadU(d, floats(in + i));
        const auto straight =
            accumulate ? hn::MulAdd(x, real, hn::LoadU(d, floats(out + i))) : hn::Mul(x, real);
        hn::StoreU(hn::MulAdd(hn::Reverse2(d, x), imag, straight), d, floats(out + i));
    }
#endif
    for (; i < count; ++i)
        out[i] = accumulate ? out[i] + factor * in[i] : factor * in[i];
}

void scale_kernel(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    multiply_by<false>(in, factor, count, out);
}

void add_scaled_kernel(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    multiply_by<true>(in, factor, count, out);
}

float energy_kernel(const cfloat* in, std::size_t count)
{
    const hn::ScalableTag<float> d;
    const std::size_t lanes = hn::Lanes(d);
    const float* values = floats(in);
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    std::size_t i = 0;
    for (; i + 2 * lanes <= 2 * count; i += 2 * lanes) {
        const auto x = hn::LoadU(d, values + i);
        const auto y = hn::LoadU(d, values + i + lanes);
        even = hn::MulAdd(x, x, even);
        odd = hn::MulAdd(y, y, odd);
    }
    float sum = sum_of_lanes(d, hn::Add(even, odd));
    for (; i < 2 * count; ++i)
        sum += values[i] * values[i];
    return sum;
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(scale_kernel);
HWY_EXPORT(add_scaled_kernel);
HWY_EXPORT(energy_kernel);

void scale(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(scale_kernel)(in, factor, count, out);
}

void add_scaled(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(add_scaled_kernel)(in, factor, count, out);
}

float energy(const cfloat* in, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(energy_kernel)(in, count);
}

} // namespace gr::nru
#endif
