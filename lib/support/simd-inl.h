// Helpers for Highway kernels. Like them, this file is compiled once per instruction set.
#if defined(NRU_SUPPORT_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NRU_SUPPORT_SIMD_INL_H
#undef NRU_SUPPORT_SIMD_INL_H
#else
#define NRU_SUPPORT_SIMD_INL_H
#endif

#include "support/types.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE const float* floats(const cfloat* values)
{
    return reinterpret_cast<const float*>(values);
}
HWY_INLINE float* floats(cfloat* values) { return reinterpret_cast<float*>(values); }

template <class D>
HWY_INLINE float sum_of_lanes(D d, hn::Vec<D> v)
{
    return hn::GetLane(hn::SumOfLanes(d, v));
}

/// Up to `max_count` complex values in one register, real and imaginary parts alternating.
/// The scalar target holds one value in two floats, so a kernel is written once for all targets.
template <unsigned max_count>
struct complex_lanes {
#if HWY_TARGET == HWY_SCALAR
    static constexpr unsigned count = 1;
    cfloat v;

    static complex_lanes load(const cfloat* from) { return { *from }; }
    static complex_lanes all(cfloat value) { return { value }; }
    static complex_lanes both(float part) { return { { part, part } }; }
    void store(cfloat* to) const { *to = v; }
    complex_lanes operator+(complex_lanes other) const { return { v + other.v }; }
    complex_lanes swapped() const { return { { v.imag(), v.real() } }; }
    complex_lanes reals() const { return { { v.real(), v.real() } }; }
    complex_lanes imaginaries() const { return { { v.imag(), v.imag() } }; }
    complex_lanes conj() const { return { std::conj(v) }; }
    complex_lanes with_imaginaries_of(complex_lanes other) const
    {
        return { { v.real(), other.v.imag() } };
    }
    cfloat sum() const { return v; }
    complex_lanes by_parts(complex_lanes other, complex_lanes plus = all(0)) const
    {
        return { cfloat(v.real() * other.v.real(), v.imag() * other.v.imag()) + plus.v };
    }
#else
    using tag = hn::CappedTag<float, 2 * max_count>;
    static constexpr tag d{};
    static constexpr unsigned count = hn::MaxLanes(d) / 2;
    hn::Vec<tag> v;

    static HWY_INLINE complex_lanes load(const cfloat* from)
    {
        return { hn::LoadU(d, floats(from)) };
    }
    static HWY_INLINE complex_lanes all(cfloat value)
    {
        return { hn::OddEven(hn::Set(d, value.imag()), hn::Set(d, value.real())) };
    }
    static HWY_INLINE complex_lanes both(float part) { return { hn::Set(d, part) }; }
    HWY_INLINE void store(cfloat* to) const { hn::StoreU(v, d, floats(to)); }
    HWY_INLINE complex_lanes operator+(complex_lanes other) const { return { v + other.v }; }
    HWY_INLINE complex_lanes swapped() const { return { hn::Reverse2(d, v) }; }
    HWY_INLINE complex_lanes reals() const { return { hn::DupEven(v) }; }
    HWY_INLINE complex_lanes imaginaries() const { return { hn::DupOdd(v) }; }
    HWY_INLINE complex_lanes conj() const { return { hn::Xor(v, all({ 0.0F, -0.0F }).v) }; }

    HWY_INLINE complex_lanes with_imaginaries_of(complex_lanes other) const
    {
        return { hn::OddEven(other.v, v) };
    }

    /// The sum of the two halves.
    HWY_INLINE auto halved() const
    {
        const hn::Half<tag> half;
        return complex_lanes<count / 2>{ hn::LowerHalf(half, v) + hn::UpperHalf(half, v) };
    }

    HWY_INLINE cfloat sum() const
    {
        if constexpr (count == 1) {
            cfloat value;
            store(&value);
            return value;
        } else {
            return halved().sum();
        }
    }

    /// Real part times real part and imaginary times imaginary, with `plus` added.
    HWY_INLINE complex_lanes by_parts(complex_lanes other, complex_lanes plus) const
    {
        return { hn::MulAdd(v, other.v, plus.v) };
    }
    HWY_INLINE complex_lanes by_parts(complex_lanes other) const { return { v * other.v }; }
#endif

    HWY_INLINE complex_lanes times(complex_lanes other) const
    {
        return by_parts(other.reals(), conj().swapped().by_parts(other.imaginaries()));
    }

    HWY_INLINE complex_lanes times_conj(complex_lanes other) const
    {
        return by_parts(other.reals(), swapped().conj().by_parts(other.imaginaries()));
    }
};

/// As many as the target holds.
using widest_lanes = complex_lanes<8>;

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
