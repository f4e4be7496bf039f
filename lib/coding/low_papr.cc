#include "coding/low_papr.h"

#include "coding/tables.h"

namespace gr::nru {
namespace {

bool is_prime(unsigned value)
{
    for (unsigned divisor = 2; divisor * divisor <= value; ++divisor)
        if (value % divisor == 0)
            return false;
    return true;
}

/// TS 38.211 5.2.2.1.
std::vector<cfloat> zadoff_chu(unsigned group, unsigned number, unsigned length)
{
    unsigned prime = length - 1;
    while (!is_prime(prime))
        --prime;
    const unsigned twice_q_bar = 2 * prime * (group + 1) / 31;
    const int step = twice_q_bar % 2 == 0 ? 1 : -1;
    const std::uint64_t q = (twice_q_bar + 1) / 2 + (length >= 72 && number == 1 ? step : 0);

    std::vector<cfloat> sequence(length);
    for (unsigned n = 0; n < length; ++n) {
        const std::uint64_t m = n % prime;
        sequence[n] = phasor(-static_cast<double>(q * m * (m + 1) % (2 * prime)) / (2 * prime));
    }
    return sequence;
}

} // namespace

std::vector<cfloat> low_papr_sequence(unsigned group, unsigned number, unsigned length)
{
    if (length >= 36)
        return zadoff_chu(group, number, length);
    std::vector<cfloat> sequence(length);
    for (unsigned n = 0; n < length; ++n) {
        if (length == 12)
            sequence[n] = phasor(tables::low_papr_phases_12[group][n] / 8.0);
        else if (length == 24)
            sequence[n] = phasor(tables::low_papr_phases_24[group][n] / 8.0);
        else
            sequence[n] = phasor(-(group + 1.0) * (n + 1) * (n + 2) / 62);
    }
    return sequence;
}

} // namespace gr::nru
