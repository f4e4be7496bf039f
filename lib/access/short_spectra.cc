#include "access/short_spectra.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "access/short_spectra.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

using access::short_spectra;
using complex_batch = short_spectra::complex_batch;
constexpr unsigned batch_size = short_spectra::batch_size;

using batch_tag = hn::CappedTag<float, batch_size>;
using batch_vector = hn::Vec<batch_tag>;

HWY_INLINE void load(const complex_batch& from, unsigned lane, batch_vector& re, batch_vector& im)
{
    re = hn::Load(batch_tag(), &from.real[lane]);
    im = hn::Load(batch_tag(), &from.imag[lane]);
}

HWY_INLINE void store(batch_vector re, batch_vector im, complex_batch& to, unsigned lane)
{
    hn::Store(re, batch_tag(), &to.real[lane]);
    hn::Store(im, batch_tag(), &to.imag[lane]);
}

HWY_INLINE void store_turned(
    batch_vector re, batch_vector im, const cfloat& twiddle, complex_batch& to, unsigned lane)
{
    const auto cos = hn::Set(batch_tag(), twiddle.real());
    const auto sin = hn::Set(batch_tag(), twiddle.imag());
    store(hn::NegMulAdd(im, sin, hn::Mul(re, cos)), hn::MulAdd(re, sin, hn::Mul(im, cos)), to,
          lane);
}

void taper_kernel(const cfloat* pairs,
                  const float* taper,
                  unsigned length,
                  complex_batch* out,
                  short_spectra::moments& sums)
{
    const batch_tag d;
    for (unsigned lane = 0; lane < batch_size; lane += hn::Lanes(d)) {
        auto mean_re = hn::Zero(d);
        auto mean_im = hn::Zero(d);
        auto power = hn::Zero(d);
        for (unsigned n = 0; n < length; n += 2) {
            batch_vector re0, im0, re1, im1;
            hn::LoadInterleaved4(d, floats(pairs + n * batch_size + 2 * lane), re0, im0, re1, im1);
            const auto w0 = hn::Set(d, taper[n]);
            const auto w1 = hn::Set(d, taper[n + 1]);
            re0 = hn::Mul(re0, w0);
            im0 = hn::Mul(im0, w0);
            re1 = hn::Mul(re1, w1);
            im1 = hn::Mul(im1, w1);
            store(re0, im0, out[n], lane);
            store(re1, im1, out[n + 1], lane);
            mean_re = hn::MulAdd(re1, w1, hn::MulAdd(re0, w0, mean_re));
            mean_im = hn::MulAdd(im1, w1, hn::MulAdd(im0, w0, mean_im));
            const auto first = hn::MulAdd(re0, re0, hn::Mul(im0, im0));
            power = hn::Add(power, hn::MulAdd(re1, re1, hn::MulAdd(im1, im1, first)));
        }
        store(mean_re, mean_im, sums.mean, lane);
        hn::StoreU(power, d, &sums.power[lane]);
    }
}

/// Two stages of decimation in frequency, on four values that are `gap` apart.
HWY_INLINE void
butterfly_4(complex_batch* x, std::size_t gap, const cfloat* twiddles, std::size_t k, unsigned lane)
{
    batch_vector re0, im0, re1, im1, re2, im2, re3, im3;
    load(x[0], lane, re0, im0);
    load(x[gap], lane, re1, im1);
    load(x[2 * gap], lane, re2, im2);
    load(x[3 * gap], lane, re3, im3);
    const auto even_re = hn::Add(re0, re2), even_im = hn::Add(im0, im2);
    const auto odd_re = hn::Add(re1, re3), odd_im = hn::Add(im1, im3);
    const auto near_re = hn::Sub(re0, re2), near_im = hn::Sub(im0, im2);
    const auto far_re = hn::Sub(re1, re3), far_im = hn::Sub(im1, im3);
    store(hn::Add(even_re, odd_re), hn::Add(even_im, odd_im), x[0], lane);
    store_turned(hn::Sub(even_re, odd_re), hn::Sub(even_im, odd_im), twiddles[2 * k], x[gap], lane);
    store_turned(hn::Add(near_re, far_im), hn::Sub(near_im, far_re), twiddles[k], x[2 * gap], lane);
    store_turned(hn::Sub(near_re, far_im), hn::Add(near_im, far_re), twiddles[3 * k], x[3 * gap],
                 lane);
}

HWY_INLINE void butterfly_2(complex_batch* x, unsigned lane)
{
    batch_vector re0, im0, re1, im1;
    load(x[0], lane, re0, im0);
    load(x[1], lane, re1, im1);
    store(hn::Add(re0, re1), hn::Add(im0, im1), x[0], lane);
    store(hn::Sub(re0, re1), hn::Sub(im0, im1), x[1], lane);
}

void transform_kernel(complex_batch* x, std::size_t size, const cfloat* twiddles)
{
    for (unsigned lane = 0; lane < batch_size; lane += hn::Lanes(batch_tag())) {
        std::size_t span = size;
        for (std::size_t step = 1; span >= 4; span /= 4, step *= 4)
            for (std::size_t i = 0; i < span / 4; ++i)
                for (std::size_t first = i; first < size; first += span)
                    butterfly_4(x + first, span / 4, twiddles, i * step, lane);
        for (std::size_t first = 0; span == 2 && first < size; first += 2)
            butterfly_2(x + first, lane);
    }
}

void band_power_kernel(const complex_batch* bins,
                       const std::vector<short_spectra::term>& band,
                       const complex_batch& offsets,
                       float* powers)
{
    const batch_tag d;
    for (unsigned lane = 0; lane < batch_size; lane += hn::Lanes(d)) {
        batch_vector offset_re, offset_im, re, im;
        load(offsets, lane, offset_re, offset_im);
        auto sum = hn::Zero(d);
        for (const auto& term : band) {
            const auto leak_re = hn::Set(d, term.leak.real());
            const auto leak_im = hn::Set(d, term.leak.imag());
            load(bins[term.position], lane, re, im);
            re = hn::MulAdd(offset_im, leak_im, hn::NegMulAdd(offset_re, leak_re, re));
            im = hn::NegMulAdd(offset_im, leak_re, hn::NegMulAdd(offset_re, leak_im, im));
            sum = hn::MulAdd(hn::MulAdd(re, re, hn::Mul(im, im)), hn::Set(d, term.weight), sum);
        }
        hn::StoreU(sum, d, powers + lane);
    }
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(taper_kernel);
HWY_EXPORT(transform_kernel);
HWY_EXPORT(band_power_kernel);

namespace access {

short_spectra::short_spectra(std::vector<float> taper)
    : d_taper(std::move(taper)), d_pairs(batch_size * length())
{
    unsigned size = 1;
    while (size < length())
        size *= 2;
    d_bins.resize(size);
    for (unsigned k = 0; k < size; ++k)
        d_twiddles.push_back(phasor(-1.0 * k / size));
}

short_spectra::term short_spectra::make_term(int bin, float weight) const
{
    const unsigned k = (bin + size()) % size();
    unsigned position = 0;
    for (unsigned bit = 1; bit < size(); bit *= 2)
        position = 2 * position + ((k & bit) != 0);
    std::complex<double> leak;
    for (unsigned n = 0; n < length(); ++n)
        leak += d_taper[n] * d_twiddles[k * n % size()];
    return { position, weight, cfloat(leak) };
}

void short_spectra::transform(const batch<const cfloat*>& windows, moments& sums)
{
    cfloat* pair = d_pairs.data();
    for (unsigned n = 0, end = length(); n < end; n += 2) {
#pragma GCC unroll 16
        for (const cfloat* window : windows) {
            std::memcpy(pair, window + n, 2 * sizeof(cfloat));
            pair += 2;
        }
    }
    HWY_DYNAMIC_DISPATCH(taper_kernel)
    (d_pairs.data(), d_taper.data(), length(), d_bins.data(), sums);
    std::fill(d_bins.begin() + length(), d_bins.end(), complex_batch{});
    HWY_DYNAMIC_DISPATCH(transform_kernel)(d_bins.data(), size(), d_twiddles.data());
}

void short_spectra::band_power(const std::vector<term>& band,
                               const complex_batch& offsets,
                               batch<float>& powers) const
{
    HWY_DYNAMIC_DISPATCH(band_power_kernel)(d_bins.data(), band, offsets, powers.data());
}

} // namespace access
} // namespace gr::nru
#endif
