#include "pusch/kernels.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pusch/kernels.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nru::pusch::HWY_NAMESPACE {

using namespace gr::nru::HWY_NAMESPACE;

using float_tag = hn::CappedTag<float, kernel_padding>;
using float_vector = hn::Vec<float_tag>;

template <class D>
HWY_INLINE std::int32_t largest_magnitude_bits(D d, const float* values, std::size_t count)
{
    // As integers, magnitudes keep their order, and those that are not finite come last.
    const hn::RebindToSigned<D> bits;
    auto largest = hn::Zero(bits);
    for (std::size_t i = 0; i < count; i += hn::Lanes(d))
        largest = hn::Max(largest, hn::BitCast(bits, hn::Abs(hn::LoadU(d, values + i))));
    return hn::GetLane(hn::MaxOfLanes(bits, largest));
}

float largest_part_kernel(const cfloat* values, std::size_t count)
{
    const std::size_t tail = 2 * count % hn::Lanes(float_tag());
    const std::size_t body = 2 * count - tail;
    const std::int32_t bits =
        std::max(largest_magnitude_bits(float_tag(), floats(values), body),
                 largest_magnitude_bits(hn::CappedTag<float, 1>(), floats(values) + body, tail));
    float largest = 0;
    std::memcpy(&largest, &bits, sizeof largest);
    return largest;
}

HWY_INLINE float_vector norm(float_vector real, float_vector imag)
{
    return hn::MulAdd(real, real, hn::Mul(imag, imag));
}

HWY_INLINE void
load_channel(const branch& branch, unsigned i, float_vector& real, float_vector& imag)
{
    const float_tag d;
    real = imag = hn::Zero(d);
    for (unsigned term = 0; term < max_time_terms && branch.terms[term]; ++term) {
        float_vector term_real, term_imag;
        hn::LoadInterleaved2(d, floats(branch.terms[term] + i), term_real, term_imag);
        real = hn::MulAdd(term_real, hn::Set(d, branch.weights[term]), real);
        imag = hn::MulAdd(term_imag, hn::Set(d, branch.weights[term]), imag);
    }
}

combining_sums combine_kernel(
    const branch* branches, unsigned antennas, cfloat turn, unsigned count, estimates out)
{
    const float_tag d;
    const auto zero = hn::Zero(d);
    const auto turn_real = hn::Set(d, turn.real()), turn_imag = hn::Set(d, turn.imag());
    auto energies = zero, aligned = zero, snrs = zero, squared_snrs = zero;
    for (unsigned i = 0; i < count; i += hn::Lanes(d)) {
        const auto inside = hn::FirstN(d, count - i);
        auto real = zero, imag = zero, snr = zero;
        for (const branch* branch = branches; branch < branches + antennas; ++branch) {
            float_vector h_real, h_imag, y_real, y_imag;
            load_channel(*branch, i, h_real, h_imag);
            hn::LoadInterleaved2(d, floats(branch->received + i), y_real, y_imag);
            const auto weight = hn::IfThenElseZero(inside, hn::Set(d, branch->precision));
            real = hn::MulAdd(weight, hn::MulAdd(h_real, y_real, hn::Mul(h_imag, y_imag)), real);
            imag = hn::MulAdd(weight, hn::NegMulAdd(h_imag, y_real, hn::Mul(h_real, y_imag)), imag);
            snr = hn::MulAdd(weight, norm(h_real, h_imag), snr);
            energies = hn::MulAdd(weight, norm(y_real, y_imag), energies);
        }
        const auto inverse = hn::Div(hn::Set(d, 1), hn::Max(snr, hn::Set(d, 1e-12F)));
        real = hn::Mul(real, inverse);
        imag = hn::Mul(imag, inverse);
        aligned = hn::MulAdd(snr, norm(real, imag), aligned);
        snrs = hn::Add(snrs, snr);
        squared_snrs = hn::MulAdd(snr, snr, squared_snrs);
        hn::StoreU(hn::NegMulAdd(imag, turn_imag, hn::Mul(real, turn_real)), d, out.real + i);
        hn::StoreU(hn::MulAdd(real, turn_imag, hn::Mul(imag, turn_real)), d, out.imag + i);
        hn::StoreU(snr, d, out.precision + i);
    }
    return { sum_of_lanes(d, energies), sum_of_lanes(d, aligned), sum_of_lanes(d, snrs),
             sum_of_lanes(d, squared_snrs) };
}

/// Folding an axis once for each of its bits leaves the distance to the nearest level.
HWY_INLINE float_vector distance_to_level(float_vector value, float unit, unsigned axis_bits)
{
    for (unsigned bit = axis_bits; bit-- > 0;)
        value = hn::Sub(hn::Abs(value), hn::Set(float_tag(), unit * (1U << bit)));
    return value;
}

float decision_error_kernel(estimates in, unsigned count, unsigned bits_per_symbol)
{
    const float_tag d;
    const float unit = innermost_level(bits_per_symbol);
    auto sums = hn::Zero(d);
    for (unsigned i = 0; i < count; i += hn::Lanes(d)) {
        const auto error =
            norm(distance_to_level(hn::LoadU(d, in.real + i), unit, bits_per_symbol / 2),
                 distance_to_level(hn::LoadU(d, in.imag + i), unit, bits_per_symbol / 2));
        const auto weighted = hn::Mul(error, hn::LoadU(d, in.precision + i));
        sums = hn::Add(sums, hn::IfThenElseZero(hn::FirstN(d, count - i), weighted));
    }
    return sum_of_lanes(d, sums);
}

/// The levels of one axis, lowest first, and their likelihoods for one vector of values.
struct axis {
    unsigned levels;
    float unit;
    float likelihoods[16][kernel_padding];
};

HWY_INLINE void weigh_levels(axis& axis, float_vector value, float_vector precision)
{
    const float_tag d;
    const auto twice_value = hn::Add(value, value);
    auto best = hn::Set(d, hwy::LowestValue<float>());
    for (unsigned i = 0; i < axis.levels; ++i) {
        const auto level = hn::Set(d, axis.unit * (2.0F * i + 1 - axis.levels));
        const auto exponent = hn::Mul(hn::Mul(precision, level), hn::Sub(twice_value, level));
        best = hn::Max(best, exponent);
        hn::StoreU(exponent, d, axis.likelihoods[i]);
    }
    const auto lowest = hn::Set(d, -2 * max_demapped_nats);
    for (unsigned i = 0; i < axis.levels; ++i) {
        const auto exponent = hn::Sub(hn::LoadU(d, axis.likelihoods[i]), best);
        hn::StoreU(hn::Exp(d, hn::Max(exponent, lowest)), d, axis.likelihoods[i]);
    }
}

/// `place` selects a bit of the Gray code that numbers the levels from the highest down.
HWY_INLINE float_vector log_likelihood_ratio(const axis& axis, unsigned place, bool inverted)
{
    const float_tag d;
    auto zeros = hn::Zero(d), ones = hn::Zero(d);
    for (unsigned from_top = 0; from_top < axis.levels; ++from_top) {
        const auto likelihood = hn::LoadU(d, axis.likelihoods[axis.levels - 1 - from_top]);
        if ((((from_top ^ from_top >> 1) & place) != 0) != inverted)
            ones = hn::Add(ones, likelihood);
        else
            zeros = hn::Add(zeros, likelihood);
    }
    const auto limit = hn::Set(d, max_demapped_nats);
    return hn::Max(hn::Min(hn::Log(d, hn::Div(zeros, ones)), limit), hn::Neg(limit));
}

void demap_kernel(estimates in,
                  unsigned count,
                  unsigned bits_per_symbol,
                  const label* scrambling,
                  ldpc::soft_symbols out)
{
    const float_tag d;
    const hn::RebindToSigned<float_tag> whole;
    const hn::Rebind<label, float_tag> labels;
    const hn::Rebind<ldpc::soft_bit, float_tag> soft;
    axis axis{ 1U << bits_per_symbol / 2, innermost_level(bits_per_symbol), {} };
    for (unsigned i = 0; i < count; i += hn::Lanes(d)) {
        const auto flips = hn::PromoteTo(whole, hn::LoadU(labels, scrambling + i));
        for (unsigned part = 0; part < 2; ++part) {
            weigh_levels(axis, hn::LoadU(d, (part == 0 ? in.real : in.imag) + i),
                         hn::LoadU(d, in.precision + i));
            // TS 38.211 5.1 has that Gray code, with every bit but the sign inverted.
            for (unsigned bit = part; bit < bits_per_symbol; bit += 2) {
                const auto nats = log_likelihood_ratio(axis, axis.levels >> (bit / 2 + 1), bit > 1);
                const auto value =
                    hn::NearestInt(hn::Mul(nats, hn::Set(d, ldpc::soft_bit_per_nat)));
                const auto flip = hn::TestBit(flips, hn::Set(whole, 1 << bit));
                hn::StoreU(hn::DemoteTo(soft, hn::IfThenElse(flip, hn::Neg(value), value)), soft,
                           out.plane(bit) + i);
            }
        }
    }
}

} // namespace gr::nru::pusch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru::pusch {

HWY_EXPORT(largest_part_kernel);
HWY_EXPORT(combine_kernel);
HWY_EXPORT(decision_error_kernel);
HWY_EXPORT(demap_kernel);

float largest_part(const cfloat* values, std::size_t count)
{
    return HWY_DYNAMIC_DISPATCH(largest_part_kernel)(values, count);
}

combining_sums
combine(const branch* branches, unsigned antennas, cfloat turn, unsigned count, estimates out)
{
    return HWY_DYNAMIC_DISPATCH(combine_kernel)(branches, antennas, turn, count, out);
}

float decision_error(estimates in, unsigned count, unsigned bits_per_symbol)
{
    return HWY_DYNAMIC_DISPATCH(decision_error_kernel)(in, count, bits_per_symbol);
}

void demap(estimates in,
           unsigned count,
           unsigned bits_per_symbol,
           const label* scrambling,
           ldpc::soft_symbols out)
{
    HWY_DYNAMIC_DISPATCH(demap_kernel)(in, count, bits_per_symbol, scrambling, out);
}

} // namespace gr::nru::pusch
#endif
