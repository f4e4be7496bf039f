#include "channel/fir.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/fir.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

void fir_kernel(
    const cfloat* in, const cfloat* taps, unsigned tap_count, unsigned count, cfloat* out)
{
    using lanes = widest_lanes;
    constexpr unsigned registers = 4;
    for (unsigned i = 0; i < count; i += registers * lanes::count) {
        // The real and the imaginary parts of the taps are summed apart, which needs no shuffle.
        lanes by_real[registers] = {};
        lanes by_imaginary[registers] = {};
        for (unsigned j = 0; j < tap_count; ++j) {
            const auto real = lanes::both(taps[j].real());
            const auto imaginary = lanes::both(taps[j].imag());
#pragma GCC unroll 4
            for (unsigned r = 0; r < registers; ++r) {
                const auto x = lanes::load(in + i + j + r * lanes::count);
                by_real[r] = x.by_parts(real, by_real[r]);
                by_imaginary[r] = x.by_parts(imaginary, by_imaginary[r]);
            }
        }
#pragma GCC unroll 4
        for (unsigned r = 0; r < registers; ++r) {
            cfloat* to = out + i + r * lanes::count;
            (lanes::load(to) + by_real[r] + by_imaginary[r].conj().swapped()).store(to);
        }
    }
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(fir_kernel);

void channel::add_filtered(
    const cfloat* in, const cfloat* taps, unsigned tap_count, unsigned count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(fir_kernel)(in, taps, tap_count, count, out);
}

} // namespace gr::nru
#endif
