#include "channel/noise.h"

#include "support/random.h"
#include "support/vector_math.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/noise.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

/// Box-Muller on a keyed hash of each index. `count` is a multiple of 16.
void gaussian_kernel(std::uint64_t radius_key,
                     std::uint64_t angle_key,
                     std::uint32_t first,
                     unsigned count,
                     cfloat* out)
{
    const hn::ScalableTag<float> d;
    const hn::RebindToUnsigned<decltype(d)> words;
    const hn::RebindToSigned<decltype(d)> integers;
    const auto mix = [&](auto x) HWY_ATTR {
        x = (x ^ hn::ShiftRight<16>(x)) * hn::Set(words, 0x7feb352d);
        x = (x ^ hn::ShiftRight<15>(x)) * hn::Set(words, 0x846ca68b);
        return x ^ hn::ShiftRight<16>(x);
    };
    const auto uniform = [&](auto index, std::uint64_t key) HWY_ATTR {
        const auto hash = mix(mix(index ^ hn::Set(words, key)) + hn::Set(words, key >> 32));
        const auto whole = hn::ConvertTo(d, hn::BitCast(integers, hn::ShiftRight<1>(hash)));
        return (whole + hn::Set(d, 0.5F)) * hn::Set(d, 0x1p-31F);
    };
    for (unsigned i = 0; i < count; i += hn::Lanes(d)) {
        const auto index = hn::Iota(words, first + i);
        const auto radius = hn::Sqrt(hn::Abs(hn::Log(d, uniform(index, radius_key))));
        const auto angle = uniform(index, angle_key) * hn::Set(d, 2 * pi);
        hn::StoreInterleaved2(radius * hn::Cos(d, angle), radius * hn::Sin(d, angle), d,
                              floats(out + i));
    }
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(gaussian_kernel);

void channel::add_noise(cfloat* values,
                        std::size_t count,
                        float power,
                        std::uint64_t seed,
                        unsigned antenna,
                        std::uint64_t first_index)
{
    constexpr unsigned run = 1024; // indices that share their keys
    alignas(64) float storage[2 * run];
    auto* noise = reinterpret_cast<cfloat*>(storage);
    while (count > 0) {
        const unsigned first = first_index % run;
        const unsigned length = std::min<std::size_t>(count, run - first);
        random_stream keys(seed, "noise", antenna, first_index / run);
        const std::uint64_t radius_key = keys();
        HWY_DYNAMIC_DISPATCH(gaussian_kernel)
        (radius_key, keys(), first, 16 * divide_up(length, 16), noise);
        add_scaled(noise, std::sqrt(power), length, values);
        values += length;
        first_index += length;
        count -= length;
    }
}

} // namespace gr::nru
#endif
