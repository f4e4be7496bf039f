#include "support/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/vector_math.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

/// Calls step(lanes, i) over 0..count with the widest registers, then with narrower ones.
template <unsigned width = widest_lanes::count, typename Step>
HWY_INLINE void for_each_register(std::size_t count, Step step, std::size_t i = 0)
{
    for (; i + width <= count; i += width)
        step(complex_lanes<width>::all(0), i);
    if constexpr (width > 1)
        for_each_register<width == 8 ? 4 : 1>(count, step, i);
}

// A factor comes as two floats: as one value it is repacked through memory, which stalls.

void scale_kernel(const cfloat* in, float real, float imaginary, std::size_t count, cfloat* out)
{
    for_each_register(count, [=](auto lanes, std::size_t i) HWY_ATTR {
        lanes.load(in + i).times(lanes.all({ real, imaginary })).store(out + i);
    });
}

void add_scaled_kernel(
    const cfloat* in, float real, float imaginary, std::size_t count, cfloat* out)
{
    for_each_register(count, [=](auto lanes, std::size_t i) HWY_ATTR {
        (lanes.load(out + i) + lanes.load(in + i).times(lanes.all({ real, imaginary })))
            .store(out + i);
    });
}

void multiply_kernel(const cfloat* a, const cfloat* b, std::size_t count, cfloat* out)
{
    for_each_register(count, [=](auto lanes, std::size_t i) HWY_ATTR {
        lanes.load(a + i).times(lanes.load(b + i)).store(out + i);
    });
}

float energy_kernel(const cfloat* in, std::size_t count)
{
    using lanes = widest_lanes;
    auto even = lanes::all(0);
    auto odd = lanes::all(0);
    std::size_t i = 0;
    for (; i + 2 * lanes::count <= count; i += 2 * lanes::count) {
        const auto x = lanes::load(in + i);
        const auto y = lanes::load(in + i + lanes::count);
        even = x.by_parts(x, even);
        odd = y.by_parts(y, odd);
    }
    cfloat squares = (even + odd).sum();
    for (; i < count; ++i)
        squares += cfloat(in[i].real() * in[i].real(), in[i].imag() * in[i].imag());
    return squares.real() + squares.imag();
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(scale_kernel);
HWY_EXPORT(add_scaled_kernel);
HWY_EXPORT(multiply_kernel);
HWY_EXPORT(energy_kernel);

void scale(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(scale_kernel)(in, factor.real(), factor.imag(), count, out);
}

void add_scaled(const cfloat* in, cfloat factor, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(add_scaled_kernel)(in, factor.real(), factor.imag(), count, out);
}

void multiply(const cfloat* a, const cfloat* b, std::size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(multiply_kernel)(a, b, count, out);
}

float energy(const cfloat* in, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(energy_kernel)(in, count);
}

} // namespace gr::nru
#endif
