#include "coding/polar_decoder.h"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "coding/polar_decoder.cc"
#include <hwy/foreach_target.h>

#include "support/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nru::HWY_NAMESPACE {
namespace {

using subtree = polar_decoder::subtree;
constexpr unsigned list_size = polar_decoder::list_size;

// A decided bit is kept as +0 or -0, so that adding it to a soft bit is one XOR.

/// The steps of a node with `n` bits. With the size known at compile time, each takes the widest
/// vector that fits.
template <unsigned n>
struct steps {
    using tag = hn::CappedTag<float, n>;
    static constexpr tag d{};
    static constexpr unsigned lanes = hn::MaxLanes(d);

    /// Soft bits of the left child, from the 2n of its parent.
    static HWY_INLINE void left(const float* parent, float* child)
    {
        for (unsigned i = 0; i < n; i += lanes) {
            const auto a = hn::LoadU(d, parent + i);
            const auto b = hn::LoadU(d, parent + n + i);
            hn::StoreU(hn::CopySignToAbs(hn::Min(hn::Abs(a), hn::Abs(b)), hn::Xor(a, b)), d,
                       child + i);
        }
    }

    static HWY_INLINE void right(const float* parent, const float* left_bits, float* child)
    {
        for (unsigned i = 0; i < n; i += lanes)
            hn::StoreU(hn::Xor(hn::LoadU(d, parent + i), hn::LoadU(d, left_bits + i)) +
                           hn::LoadU(d, parent + n + i),
                       d, child + i);
    }

    static HWY_INLINE void join(const float* left_bits, const float* right_bits, float* parent)
    {
        for (unsigned i = 0; i < n; i += lanes) {
            const auto right = hn::LoadU(d, right_bits + i);
            hn::StoreU(hn::Xor(hn::LoadU(d, left_bits + i), right), d, parent + i);
            hn::StoreU(right, d, parent + n + i);
        }
    }

    static HWY_INLINE void fill(bool bit, float* bits)
    {
        for (unsigned i = 0; i < n; i += lanes)
            hn::StoreU(hn::Set(d, bit ? -0.0F : 0.0F), d, bits + i);
    }

    static HWY_INLINE void decide(const float* soft, float* bits)
    {
        for (unsigned i = 0; i < n; i += lanes)
            hn::StoreU(hn::And(hn::LoadU(d, soft + i), hn::SignBit(d)), d, bits + i);
    }

    static HWY_INLINE float sum(const float* soft)
    {
        auto total = hn::Zero(d);
        for (unsigned i = 0; i < n; i += lanes)
            total = total + hn::LoadU(d, soft + i);
        return sum_of_lanes(d, total);
    }

    /// What deciding all zeros costs a path.
    static HWY_INLINE float cost_of_zeros(const float* soft)
    {
        auto total = hn::Zero(d);
        for (unsigned i = 0; i < n; i += lanes)
            total = total - hn::Min(hn::LoadU(d, soft + i), hn::Zero(d));
        return sum_of_lanes(d, total);
    }

    static HWY_INLINE void decide_with_even_parity(const float* soft, float* bits)
    {
        decide(soft, bits);
        bool odd = false;
        for (unsigned i = 0; i < n; ++i)
            odd ^= std::signbit(soft[i]);
        if (odd) {
            const float* weakest = std::min_element(
                soft, soft + n, [](float a, float b) { return std::abs(a) < std::abs(b); });
            bits[weakest - soft] = -bits[weakest - soft];
        }
    }

    static polar_code::word pack(const float* bits)
    {
        const hn::RebindToSigned<tag> integers;
        polar_code::word word;
        for (unsigned i = 0; i < n; i += lanes) {
            std::uint8_t mask[8] = {};
            hn::StoreMaskBits(
                integers, hn::BitCast(integers, hn::LoadU(d, bits + i)) < hn::Zero(integers), mask);
            word.set(i, mask[0] | mask[1] << 8);
        }
        return word;
    }
};

template <unsigned n>
void decode_node(const subtree* tree, unsigned node, const float* soft, float* bits)
{
    switch (tree[node]) {
    case subtree::frozen:
        return steps<n>::fill(false, bits);
    case subtree::repetition:
        return steps<n>::fill(steps<n>::sum(soft) < 0, bits);
    case subtree::single_parity:
        return steps<n>::decide_with_even_parity(soft, bits);
    case subtree::free:
        return steps<n>::decide(soft, bits);
    case subtree::mixed:
        break;
    }
    if constexpr (n > 1) {
        using half = steps<n / 2>;
        HWY_ALIGN float child[n / 2];
        if (tree[2 * node] == subtree::frozen) {
            half::fill(false, bits);
        } else {
            half::left(soft, child);
            decode_node<n / 2>(tree, 2 * node, child, bits);
        }
        half::right(soft, bits, child);
        decode_node<n / 2>(tree, 2 * node + 1, child, bits + n / 2);
        half::join(bits, bits + n / 2, bits);
    }
}

/// List decoding by recursion. No path's memory is ever copied: a node returns, for each path
/// that leaves it, the path that it entered as, and its parent reads through that map.
class list_search
{
public:
    using origins = std::array<std::uint8_t, list_size>;

    list_search(const subtree* tree, const polar_code::role* roles, unsigned length)
        : d_tree(tree), d_roles(roles), d_length(length)
    {
    }

    template <unsigned n>
    polar_decoder::word_list run(const float* soft)
    {
        HWY_ALIGN float bits[list_size * n];
        visit<n>(1, soft, bits);
        origins order;
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(),
                  [&](auto a, auto b) { return d_paths[a].cost < d_paths[b].cost; });
        polar_decoder::word_list words;
        for (const unsigned path : order)
            if (path < d_count)
                words.push_back(steps<n>::pack(bits + path * n));
        return words;
    }

private:
    struct path_state {
        float cost = 0;
        /// Sums of the information bits so far, by index modulo 5.
        std::uint8_t sums = 0;
    };

    static constexpr origins unchanged = { 0, 1, 2, 3, 4, 5, 6, 7 };

    template <unsigned n>
    origins visit(unsigned node, const float* soft, float* bits)
    {
        if (d_tree[node] == subtree::frozen) {
            for (unsigned path = 0; path < d_count; ++path) {
                d_paths[path].cost += steps<n>::cost_of_zeros(soft + path * n);
                steps<n>::fill(false, bits + path * n);
            }
            return unchanged;
        }
        if constexpr (n > 1)
            if (d_tree[node] != subtree::repetition)
                return visit_children<n>(node, soft, bits);

        float costs[2 * list_size];
        for (unsigned path = 0; path < d_count; ++path) {
            costs[2 * path] = d_paths[path].cost + steps<n>::cost_of_zeros(soft + path * n);
            costs[2 * path + 1] = costs[2 * path] + steps<n>::sum(soft + path * n);
        }
        origins chosen = extend((node + 1) * n - 1 - d_length, costs);
        for (unsigned path = 0; path < d_count; ++path) {
            steps<n>::fill(chosen[path] % 2, bits + path * n);
            chosen[path] /= 2;
        }
        return chosen;
    }

    template <unsigned n>
    origins visit_children(unsigned node, const float* soft, float* bits)
    {
        constexpr unsigned m = n / 2;
        HWY_ALIGN float child[list_size * m];
        HWY_ALIGN float left_bits[list_size * m];
        HWY_ALIGN float right_bits[list_size * m];
        for (unsigned path = 0; path < d_count; ++path)
            steps<m>::left(soft + path * n, child + path * m);
        const origins first = visit<m>(2 * node, child, left_bits);
        for (unsigned path = 0; path < d_count; ++path)
            steps<m>::right(soft + first[path] * n, left_bits + path * m, child + path * m);
        origins second = visit<m>(2 * node + 1, child, right_bits);
        for (unsigned path = 0; path < d_count; ++path) {
            steps<m>::join(left_bits + second[path] * m, right_bits + path * m, bits + path * n);
            second[path] = first[second[path]];
        }
        return second;
    }

    /// Extends the paths by the bit at `index`. Returns 2 * old path + bit for each survivor.
    origins extend(unsigned index, const float* costs)
    {
        const auto before = d_paths;
        origins chosen{};
        if (d_roles[index] == polar_code::role::parity) {
            for (unsigned path = 0; path < d_count; ++path) {
                chosen[path] = 2 * path + (before[path].sums >> index % 5 & 1);
                d_paths[path].cost = costs[chosen[path]];
            }
            return chosen;
        }
        const unsigned branches = 2 * d_count;
        const float worst_kept = branches <= list_size ? HUGE_VALF : cutoff(costs);
        d_count = 0;
        for (const bool take_ties : { false, true })
            for (unsigned branch = 0; branch < branches && d_count < list_size; ++branch)
                if ((costs[branch] < worst_kept) != take_ties && !(costs[branch] > worst_kept)) {
                    d_paths[d_count].cost = costs[branch];
                    d_paths[d_count].sums = before[branch / 2].sums ^ branch % 2 << index % 5;
                    chosen[d_count++] = branch;
                }
        return chosen;
    }

    /// The highest cost among the better half of a full list's branches.
    static float cutoff(const float* costs)
    {
        const hn::CappedTag<float, 2 * list_size> d;
        float worst = 0;
        for (unsigned branch = 0; branch < 2 * list_size; ++branch) {
            unsigned better = 0;
            for (unsigned i = 0; i < 2 * list_size; i += hn::Lanes(d))
                better += hn::CountTrue(d, hn::LoadU(d, costs + i) < hn::Set(d, costs[branch]));
            worst = std::max(worst, better < list_size ? costs[branch] : 0);
        }
        return worst;
    }

    const subtree* d_tree;
    const polar_code::role* d_roles;
    unsigned d_length;
    std::array<path_state, list_size> d_paths{};
    unsigned d_count = 1;
};

/// Calls `action` with the code's length as a compile-time constant.
template <unsigned n = polar_code::max_length, typename Action>
auto with_length(unsigned length, Action action)
{
    if constexpr (n > 32)
        if (length < n)
            return with_length<n / 2>(length, action);
    return action(std::integral_constant<unsigned, n>());
}

template <unsigned n>
polar_code::word decode_root(const subtree* tree, const float* soft)
{
    HWY_ALIGN float bits[n];
    decode_node<n>(tree, 1, soft, bits);
    return steps<n>::pack(bits);
}

} // namespace

polar_code::word polar_kernel(const subtree* tree, unsigned length, const float* soft)
{
    return with_length(length, [&](auto n) { return decode_root<n()>(tree, soft); });
}

polar_decoder::word_list polar_list_kernel(const subtree* tree,
                                           const polar_code::role* roles,
                                           unsigned length,
                                           const float* soft)
{
    list_search search(tree, roles, length);
    return with_length(length, [&](auto n) { return search.run<n()>(soft); });
}

} // namespace gr::nru::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nru {

HWY_EXPORT(polar_kernel);
HWY_EXPORT(polar_list_kernel);

polar_decoder::polar_decoder(const polar_code& code) : d_roles(code.roles), d_tree(2 * code.length)
{
    const auto is_frozen = [](auto role) { return role == polar_code::role::frozen; };
    for (unsigned size = code.length, node = 1; size > 0; size /= 2) {
        for (auto first = d_roles.begin(); first != d_roles.end(); first += size, ++node) {
            const unsigned frozen = std::count_if(first, first + size, is_frozen);
            if (frozen == size)
                d_tree[node] = subtree::frozen;
            else if (frozen == 0)
                d_tree[node] = subtree::free;
            else if (frozen == size - 1 && !is_frozen(first[size - 1]))
                d_tree[node] = subtree::repetition;
            else if (frozen == 1 && is_frozen(first[0]))
                d_tree[node] = subtree::single_parity;
            else
                d_tree[node] = subtree::mixed;
        }
    }
}

polar_code::word polar_decoder::decode(const float* soft_bits) const
{
    return HWY_DYNAMIC_DISPATCH(polar_kernel)(d_tree.data(), d_roles.size(), soft_bits);
}

polar_decoder::word_list polar_decoder::decode_list(const float* soft_bits) const
{
    return HWY_DYNAMIC_DISPATCH(polar_list_kernel)(d_tree.data(), d_roles.data(), d_roles.size(),
                                                   soft_bits);
}

} // namespace gr::nru
#endif
