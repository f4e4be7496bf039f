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

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
