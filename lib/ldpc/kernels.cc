#include "ldpc/kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nru::ldpc::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using soft_tag = hn::CappedTag<soft_bit, max_lanes>;
using soft_vector = hn::Vec<soft_tag>;

/// The reliability of the sum of two bits with reliabilities a and b, in three straight pieces:
/// the lesser where they differ much, their mean less about ln 2 where they are close, and half
/// the lesser where both are small.
HWY_INLINE soft_vector min_star(soft_vector a, soft_vector b)
{
    const soft_tag d;
    const hn::RebindToUnsigned<soft_tag> u;
    const auto lesser = hn::Min(a, b);
    const auto mean = hn::BitCast(d, hn::AverageRound(hn::BitCast(u, a), hn::BitCast(u, b)));
    const auto close = hn::Sub(mean, hn::Set(d, 13 * soft_bit_per_nat / 16));
    return hn::Max(hn::Min(lesser, close), hn::ShiftRight<1>(lesser));
}

/// For one vector of checks, stores what each bit tells its check. After that come the least
/// reliability, the combination of the others, and the parity in the sign.
HWY_INLINE void
listen(const row_view& row, unsigned check, const soft_bit* messages, soft_bit* heard)
{
    const soft_tag d;
    const std::size_t lanes = hn::Lanes(d);
    const auto certain = hn::Set(d, max_soft_bit);
    auto least = certain;
    auto others = certain;
    auto parity = hn::Zero(d);
    for (unsigned edge = 0; edge < row.weight; ++edge, messages += lanes, heard += lanes) {
        const auto value = hn::Sub(hn::LoadU(d, row.inputs[edge] + check), hn::LoadU(d, messages));
        hn::StoreU(value, d, heard);
        const auto reliability = hn::Min(hn::Abs(value), certain);
        others = min_star(others, hn::Max(least, reliability));
        least = hn::Min(least, reliability);
        parity = hn::Xor(parity, value);
    }
    hn::StoreU(least, d, heard);
    hn::StoreU(others, d, heard + lanes);
    hn::StoreU(parity, d, heard + 2 * lanes);
}

HWY_INLINE void
answer(const row_view& row, unsigned check, const soft_bit* heard, soft_bit* messages)
{
    const soft_tag d;
    const std::size_t lanes = hn::Lanes(d);
    const unsigned weight = row.weight;
    const unsigned second_copy = check + row.checks;
    const auto least = hn::LoadU(d, heard + weight * lanes);
    const auto others = hn::LoadU(d, heard + (weight + 1) * lanes);
    const auto parity = hn::LoadU(d, heard + (weight + 2) * lanes);
    const auto all = min_star(least, others);
    for (unsigned edge = 0; edge < weight; ++edge, messages += lanes, heard += lanes) {
        const auto value = hn::LoadU(d, heard);
        const auto reliability = hn::IfThenElse(hn::Eq(hn::Abs(value), least), others, all);
        const auto sign = hn::BroadcastSignBit(hn::Xor(parity, value));
        const auto message = hn::Sub(hn::Xor(reliability, sign), sign);
        const auto belief = hn::Add(value, message);
        soft_bit* const output = row.outputs[edge];
        hn::StoreU(message, d, messages);
        hn::StoreU(belief, d, output + check);
        hn::StoreU(belief, d, output + second_copy);
    }
}

void update_row_kernel(const row_view& row, soft_bit* messages, soft_bit* scratch)
{
    const unsigned lanes = hn::Lanes(soft_tag());
    unsigned check = 0;
    for (; check < row.checks; check += lanes)
        listen(row, check, messages + check * row.weight, scratch + check * (row.weight + 3));
    // Backwards, so that the second copy covers what the last vector spills.
    while (check > 0) {
        check -= lanes;
        answer(row, check, scratch + check * (row.weight + 3), messages + check * row.weight);
    }
}

bool row_is_satisfied_kernel(const row_view& row)
{
    const soft_tag d;
    for (unsigned check = 0; check < row.checks; check += hn::Lanes(d)) {
        auto parity = hn::Zero(d);
        for (unsigned edge = 0; edge < row.weight; ++edge)
            parity = hn::Xor(parity, hn::LoadU(d, row.inputs[edge] + check));
        const auto in_row = hn::FirstN(d, std::min(row.checks - check, max_lanes));
        if (!hn::AllFalse(d, hn::And(in_row, hn::Lt(parity, hn::Zero(d)))))
            return false;
    }
    return true;
}

bool decide_bits_kernel(const soft_bit* values, std::size_t count, std::uint8_t* bits)
{
    const soft_tag d;
    const hn::Rebind<std::uint8_t, soft_tag> bytes;
    bool decided = true;
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
        const auto value = hn::LoadU(d, values + i);
        decided &= hn::AllFalse(d, hn::Eq(value, hn::Zero(d)));
        hn::StoreU(hn::DemoteTo(bytes, hn::Neg(hn::BroadcastSignBit(value))), bytes, bits + i);
    }
    for (; i < count; ++i) {
        decided &= values[i] != 0;
        bits[i] = values[i] < 0;
    }
    return decided;
}

void add_soft_bits_kernel(const soft_bit* values, std::size_t count, soft_bit* sums)
{
    const soft_tag d;
    const auto limit = hn::Set(d, max_soft_bit);
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
        const auto sum = hn::SaturatedAdd(hn::LoadU(d, values + i), hn::LoadU(d, sums + i));
        hn::StoreU(hn::Max(hn::Min(sum, limit), hn::Neg(limit)), d, sums + i);
    }
    for (; i < count; ++i)
        sums[i] = std::clamp<int>(sums[i] + values[i], -max_soft_bit, max_soft_bit);
}

unsigned sum_of_magnitudes_kernel(const soft_bit* values, std::size_t count, soft_bit limit)
{
    const hn::ScalableTag<std::int32_t> d;
    const hn::Rebind<soft_bit, decltype(d)> narrow;
    auto sums = hn::Zero(d);
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
        const auto value = hn::PromoteTo(d, hn::LoadU(narrow, values + i));
        sums = hn::Add(sums, hn::Min(hn::Abs(value), hn::Set(d, limit)));
    }
    unsigned sum = hn::GetLane(hn::SumOfLanes(d, sums));
    for (; i < count; ++i)
        sum += std::min<int>(std::abs(values[i]), limit);
    return sum;
}

} // namespace gr::nru::ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru::ldpc {

HWY_EXPORT(update_row_kernel);
HWY_EXPORT(row_is_satisfied_kernel);
HWY_EXPORT(decide_bits_kernel);
HWY_EXPORT(add_soft_bits_kernel);
HWY_EXPORT(sum_of_magnitudes_kernel);

void update_row(const row_view& row, soft_bit* messages, soft_bit* scratch)
{
    HWY_DYNAMIC_DISPATCH(update_row_kernel)(row, messages, scratch);
}

bool row_is_satisfied(const row_view& row)
{
    return HWY_DYNAMIC_DISPATCH(row_is_satisfied_kernel)(row);
}

bool decide_bits(const soft_bit* values, std::size_t count, std::uint8_t* bits)
{
    return HWY_DYNAMIC_DISPATCH(decide_bits_kernel)(values, count, bits);
}

void add_soft_bits(const soft_bit* values, std::size_t count, soft_bit* sums)
{
    HWY_DYNAMIC_DISPATCH(add_soft_bits_kernel)(values, count, sums);
}

unsigned sum_of_magnitudes(const soft_bit* values, std::size_t count, soft_bit limit)
{
    return HWY_DYNAMIC_DISPATCH(sum_of_magnitudes_kernel)(values, count, limit);
}

} // namespace gr::nru::ldpc
#endif
