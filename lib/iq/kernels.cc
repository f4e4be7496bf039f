#include "iq/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "iq/kernels.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

void deinterleave_kernel(
    const cfloat* in, unsigned antennas, std::size_t count, std::size_t stride, cfloat* out)
{
    // A sample moves as one 64-bit lane.
    const hn::ScalableTag<std::uint64_t> d;
    const std::size_t lanes = hn::Lanes(d);
    const auto* from = reinterpret_cast<const std::uint64_t*>(in);
    auto* to = reinterpret_cast<std::uint64_t*>(out);
    std::size_t i = 0;
    for (; antennas == 2 && i + lanes <= count; i += lanes) {
        hn::Vec<decltype(d)> first, second;
        hn::LoadInterleaved2(d, from + 2 * i, first, second);
        hn::StoreU(first, d, to + i);
        hn::StoreU(second, d, to + stride + i);
    }
    for (; i < count; ++i)
        for (unsigned antenna = 0; antenna < antennas; ++antenna)
            out[antenna * stride + i] = in[i * antennas + antenna];
}

void polyphase_filter_kernel(const iq::filter_input& in,
                             const iq::filter_step* steps,
                             std::size_t count,
                             cfloat* out)
{
    const hn::CappedTag<float, iq::tap_multiple> d;
    for (std::size_t i = 0; i < count; ++i) {
        const float* taps = in.taps + steps[i].tap;
        const float* real = in.real + steps[i].input;
        const float* imag = in.imag + steps[i].input;
        auto real_sum = hn::Zero(d);
        auto imag_sum = hn::Zero(d);
        for (std::size_t k = 0; k < in.length; k += hn::Lanes(d)) {
            const auto weights = hn::LoadU(d, taps + k);
            real_sum = hn::MulAdd(hn::LoadU(d, real + k), weights, real_sum);
            imag_sum = hn::MulAdd(hn::LoadU(d, imag + k), weights, imag_sum);
        }
        out[i] = { sum_of_lanes(d, real_sum), sum_of_lanes(d, imag_sum) };
    }
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(deinterleave_kernel);
HWY_EXPORT(polyphase_filter_kernel);

void iq::deinterleave(
    const cfloat* in, unsigned antennas, std::size_t count, std::size_t stride, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(deinterleave_kernel)(in, antennas, count, stride, out);
}

void iq::polyphase_filter(const filter_input& in,
                          const filter_step* steps,
                          std::size_t count,
                          cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(polyphase_filter_kernel)(in, steps, count, out);
}

} // namespace gr::nru
#endif
