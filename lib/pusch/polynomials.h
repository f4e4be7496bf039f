#pragma once

#include "carrier/carrier.h"

#include <array>

namespace gr::nru::pusch {

/// A function of the symbol in a slot, or of the subcarrier in a PRB.
using curve = std::array<float, symbols_per_slot>;

/// The polynomials of degree 0 to terms - 1 that are orthonormal under the weights. At least that
/// many weights must be positive. The others are zero, and there the polynomials interpolate.
template <std::size_t capacity>
std::array<curve, capacity> orthonormal_polynomials(const curve& weights, unsigned terms = capacity)
{
    // Gram-Schmidt in double precision, twice over, because the weights may differ by 10^15.
    using precise_curve = std::array<double, symbols_per_slot>;
    const auto product = [&](const precise_curve& a, const precise_curve& b) {
        double sum = 0;
        for (unsigned x = 0; x < a.size(); ++x)
            sum += weights[x] * a[x] * b[x];
        return sum;
    };
    std::array<precise_curve, capacity> basis{};
    std::array<curve, capacity> result{};
    for (unsigned degree = 0; degree < terms; ++degree) {
        precise_curve& next = basis[degree];
        for (unsigned x = 0; x < next.size(); ++x)
            next[x] = degree == 0 ? 1 : x * basis[degree - 1][x];
        for (unsigned step = 0; step < 2 * degree; ++step) {
            const precise_curve& lower = basis[step % degree];
            const double share = product(next, lower);
            for (unsigned x = 0; x < next.size(); ++x)
                next[x] -= share * lower[x];
        }
        const double gain = 1 / std::sqrt(product(next, next));
        for (unsigned x = 0; x < next.size(); ++x)
            result[degree][x] = next[x] *= gain;
    }
    return result;
}

} // namespace gr::nru::pusch
