#pragma once

#include "coding/polar_code.h"

#include <boost/container/static_vector.hpp>

namespace gr::nru {

/// Successive cancellation with the min-sum rule, so the scale of the soft bits does not matter.
/// Both methods take a soft bit for each of the N codeword bits, positive for 0.
class polar_decoder
{
public:
    static constexpr unsigned list_size = 8;
    using word_list = boost::container::static_vector<polar_code::word, list_size>;

    /// What a subtree of the code holds. All but `mixed` are decided in one step.
    enum class subtree : std::uint8_t { frozen, repetition, single_parity, free, mixed };

    explicit polar_decoder(const polar_code& code);

    /// Follows one path, and takes parity-check bits for information.
    polar_code::word decode(const float* soft_bits) const;

    /// The codewords at the end of the surviving paths, likeliest first.
    word_list decode_list(const float* soft_bits) const;

private:
    std::vector<polar_code::role> d_roles;
    /// The root is at 1, and the children of i at 2i and 2i + 1.
    std::vector<subtree> d_tree;
};

} // namespace gr::nru
