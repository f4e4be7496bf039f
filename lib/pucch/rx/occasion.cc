#include "pucch/rx/occasion.h"

#include "carrier/ofdm.h"
#include "support/vector_math.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::nru::pucch {
namespace {

using modulus = known_rows::modulus;

constexpr float prb_middle = 5.5;

/// Rounding, which no measured residual goes below.
constexpr float precision = 1e-6;

cfloat inner_product(const cfloat* a, const cfloat* b, unsigned count)
{
    cfloat sum = 0;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

/// What a frequency offset of one subcarrier adds to a PRB, to first order.
small_matrix leakage_matrix()
{
    const carrier any;
    const double advance =
        static_cast<double>(ofdm_demodulator::window_advance(any)) / any.fft_size;
    small_matrix matrix(subcarriers_per_prb);
    for (int to = 0; to < int{ subcarriers_per_prb }; ++to)
        for (int from = 0; from < int{ subcarriers_per_prb }; ++from)
            if (from != to)
                matrix(to, from) = phasor((to - from) * advance) / static_cast<float>(from - to);
    return matrix;
}

} // namespace

occasion::occasion(const carrier& carrier, const allocation& where, unsigned antennas)
    : d_carrier(carrier), d_where(where), d_antennas(antennas), d_prbs(where.hops[0].prbs.size()),
      d_width(where.hops[0].subcarriers()), d_size(where.resource_elements()),
      d_values(antennas * d_size), d_scratch(2 * d_width + 8)
{
    d_ramp.fill(1);
    d_turns.fill(1);
}

void occasion::assume(offsets assumed)
{
    const auto fill = [](auto& values, double first_turns, double turns_per_step) {
        const cfloat step = phasor(turns_per_step);
        values[0] = phasor(first_turns);
        for (unsigned i = 1; i < values.size(); ++i)
            values[i] = values[i - 1] * step;
    };
    if (assumed.seconds != d_assumed.seconds) {
        const double turns = assumed.seconds * d_carrier.scs_hz();
        fill(d_ramp, -prb_middle * turns, turns);
    }
    if (assumed.hz != d_assumed.hz)
        fill(d_turns, 0, -assumed.hz * d_carrier.slot_seconds() / symbols_per_slot);
    d_assumed = assumed;
}

bool occasion::load(const grid_view& grid, offsets assumed)
{
    assume(assumed);
    cfloat* next = d_values.data();
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
        d_energy[antenna] = 0;
        const cfloat* turn = d_turns.data();
        for (const hop& hop : d_where.hops)
            for (unsigned symbol = hop.first_symbol; symbol < hop.end_symbol();
                 ++symbol, next += d_width)
                d_energy[antenna] += gather_prbs(grid.symbol(antenna, symbol), hop.prbs,
                                                 d_ramp.data(), *turn++, next);
    }
    if (d_whitens)
        whiten();
    // The margin keeps the sums that follow finite too.
    return std::accumulate(d_energy.begin(), d_energy.end(), 0.0F) < 1e30F;
}

occasion::row_pairs
occasion::pair_up(const known_rows& known, unsigned hop, unsigned antenna, float middle_row) const
{
    row_pairs pairs;
    for (unsigned i = 0; i < known.numbers.size(); ++i)
        if (const unsigned number = known.numbers[i]; hop_of(number) == hop)
            pairs.push_back({ row(antenna, number), known.values[i], number - middle_row });
    return pairs;
}

void occasion::correlate(const known_rows& known, prb_values& sums) const
{
    cfloat* next = sums.data();
    for (unsigned hop = 0; hop < d_where.hops.size(); ++hop)
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna, next += d_prbs) {
            const row_pairs pairs = pair_up(known, hop, antenna, 0);
            correlate_prbs(pairs.data(), pairs.size(), d_prbs, next);
        }
}

void occasion::fit_hop(const known_rows& known, unsigned hop, channel_fit& result) const
{
    float count = 0, sum = 0, squares = 0;
    for (const float number : known.numbers)
        if (hop_of(number) == hop) {
            count += 1;
            sum += number;
            squares += number * number;
        }
    const float middle = result.middle_row[hop] = sum / count;
    const float radius = result.along_radius[hop] =
        count > 1 ? std::sqrt(squares / count - middle * middle) : 0;
    const unsigned per_prb = count * (known.type == modulus::comb ? 4 : subcarriers_per_prb);
    result.elements += per_prb * d_prbs * d_antennas;
    result.freedom += (per_prb - (count > 1 ? 3 : 2)) * d_prbs * d_antennas;

    // Where the modulus varies, a PRB's energy and its centre of gravity do too.
    auto& to_gain = result.level_to_gain[hop];
    std::array<float, max_width> across_centre{}, along_centre{};
    if (known.type == modulus::varying) {
        row_pairs pairs = pair_up(known, hop, 0, middle);
        for (auto& pair : pairs)
            pair.received = pair.sent;
        cfloat* moments = &result.level[hop * d_antennas * d_prbs];
        cfloat* across = &result.across[hop * d_antennas * d_prbs];
        cfloat* along = &result.along[hop * d_antennas * d_prbs];
        correlate_prbs_with_slopes(pairs.data(), pairs.size(), d_prbs, moments, across, along);
        for (unsigned prb = 0; prb < d_prbs; ++prb) {
            const float inverse = 1 / moments[prb].real();
            to_gain[prb] = std::sqrt(inverse);
            across_centre[prb] = across[prb].real() * inverse;
            along_centre[prb] = along[prb].real() * inverse;
        }
    } else {
        to_gain.fill(1 / std::sqrt(static_cast<float>(per_prb)));
    }

    const float per_across = 1 / result.across_radius;
    const float per_along = count > 1 ? 1 / radius : 0;
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
        const unsigned first = (hop * d_antennas + antenna) * d_prbs;
        cfloat* level = &result.level[first];
        cfloat* across = &result.across[first];
        cfloat* along = &result.along[first];
        const row_pairs pairs = pair_up(known, hop, antenna, middle);
        correlate_prbs_with_slopes(pairs.data(), pairs.size(), d_prbs, level, across, along);
        for (unsigned prb = 0; prb < d_prbs; ++prb) {
            across[prb] =
                (across[prb] - across_centre[prb] * level[prb]) * (to_gain[prb] * per_across);
            along[prb] = (along[prb] - along_centre[prb] * level[prb]) * (to_gain[prb] * per_along);
            level[prb] *= to_gain[prb];
        }
    }
}

float occasion::energy_in(const known_rows& known) const
{
    if (known.type != modulus::comb && known.numbers.size() * d_width == d_size)
        return std::accumulate(d_energy.begin(), d_energy.end(), 0.0F);
    float total = 0;
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
        for (const unsigned number : known.numbers) {
            const cfloat* values = row(antenna, number);
            if (known.type != modulus::comb)
                total += energy(values, d_width);
            else
                for (unsigned k = 1; k < d_width; k += 6)
                    total += std::norm(values[k]) + std::norm(values[k + 3]);
        }
    return total;
}

void occasion::fit(const known_rows& known, channel_fit& result) const
{
    result.prbs = d_prbs;
    result.antennas = d_antennas;
    result.hops = d_where.hops.size();
    result.across_radius = std::sqrt(known.type == modulus::comb ? 45.0F / 4 : 143.0F / 12);
    result.elements = result.freedom = 0;
    for (unsigned hop = 0; hop < result.hops; ++hop)
        fit_hop(known, hop, result);

    result.level_energy = energy(result.level.data(), result.values());
    result.across_energy = energy(result.across.data(), result.values());
    result.along_energy = energy(result.along.data(), result.values());
    const float total = energy_in(known);
    const float slopes = result.across_energy + result.along_energy;
    // A varying modulus leaves the slopes' scale uncertain by a few percent.
    const float least = precision * total + (known.type == modulus::varying ? 0.02F * slopes : 0);
    result.residual = std::max({ total - result.level_energy - slopes, least, 1e-30F });
    if (d_whitens)
        result.residual /= d_live_share;
}

bool occasion::start_whitening(const channel_fit& fit)
{
    if (d_antennas == 1)
        return false;
    std::array<std::array<cfloat, max_antennas>, max_antennas> covariance{};
    float trace = 0;
    for (unsigned a = 0; a < d_antennas; ++a) {
        for (unsigned b = 0; b <= a; ++b) {
            covariance[a][b] = inner_product(row(a, 0), row(b, 0), d_size);
            for (unsigned hop = 0; hop < fit.hops; ++hop)
                covariance[a][b] -=
                    inner_product(&fit.level[(hop * d_antennas + a) * d_prbs],
                                  &fit.level[(hop * d_antennas + b) * d_prbs], d_prbs);
        }
        trace += covariance[a][a].real();
    }
    if (!(trace > 1e-30F))
        return false;

    // A little white noise keeps identical or silent antennas from making the factor singular.
    constexpr float loading = 1e-4;
    float determinant = 1;
    d_live_share = 0;
    for (unsigned a = 0; a < d_antennas; ++a) {
        for (unsigned b = 0; b <= a; ++b) {
            cfloat value =
                covariance[a][b] * ((1 - loading) * d_antennas / trace) + (a == b ? loading : 0);
            for (unsigned c = 0; c < b; ++c)
                value -= d_factor[a][c] * std::conj(d_factor[b][c]);
            d_factor[a][b] =
                a == b ? std::sqrt(std::max(value.real(), loading)) : value / d_factor[b][b].real();
        }
        determinant *= std::norm(d_factor[a][a]);
        d_live_share += std::max(0.0F, 1 - 2 * loading / std::norm(d_factor[a][a])) / d_antennas;
    }
    // Mauchly's test: for white noise, twice this statistic is chi-squared with A^2 - 1 degrees.
    const float samples = d_size - fit.hops * d_prbs;
    d_whitens = -samples * std::log(determinant) > d_antennas * d_antennas + 2;
    return d_whitens;
}

void occasion::whiten()
{
    for (unsigned a = 0; a < d_antennas; ++a) {
        cfloat* values = &d_values[a * d_size];
        for (unsigned b = 0; b < a; ++b)
            add_scaled(row(b, 0), -d_factor[a][b], d_size, values);
        scale(values, 1 / d_factor[a][a].real(), d_size, values);
        d_energy[a] = energy(values, d_size);
    }
}

float occasion::unevenness() const
{
    const float count = d_values.size();
    const float per_mean = count / std::accumulate(d_energy.begin(), d_energy.end(), 0.0F);
    float squares = 0;
    for (const cfloat value : d_values)
        squares += (std::norm(value) * per_mean) * (std::norm(value) * per_mean);
    // For white noise, half the mean square of the powers is 1, with a variance of 1 / count.
    return std::max(1.0F, squares / (2 * count) - 1 / std::sqrt(count));
}

void occasion::render(
    const known_rows& known, const channel_fit& fit, offsets assumed, parts parts, cfloat* out)
{
    assume(assumed);
    std::fill_n(out, d_antennas * d_size, cfloat{});
    cfloat* steady = d_scratch.data();
    cfloat* drift = steady + d_width;
    for (unsigned branch = 0; branch < fit.branches(); ++branch) {
        const unsigned hop = branch / d_antennas;
        const float along = fit.along_radius[hop] > 0 ? parts.along / fit.along_radius[hop] : 0;
        for (unsigned prb = 0, i = branch * d_prbs; prb < d_prbs; ++prb, ++i) {
            const cfloat level = parts.level ? (*parts.level)[i] : 0;
            const cfloat across = fit.across[i] * (parts.across / fit.across_radius);
            for (unsigned k = 0; k < subcarriers_per_prb; ++k) {
                const cfloat factor = fit.level_to_gain[hop][prb] * std::conj(d_ramp[k]);
                steady[prb * subcarriers_per_prb + k] =
                    (level + across * (k - prb_middle)) * factor;
                drift[prb * subcarriers_per_prb + k] = fit.along[i] * along * factor;
            }
        }
        for (unsigned i = 0; i < known.numbers.size(); ++i) {
            const unsigned number = known.numbers[i];
            if (hop_of(number) != hop)
                continue;
            cfloat* values = out + branch % d_antennas * d_size + number * d_width;
            const cfloat turn = std::conj(d_turns[number]);
            scale(steady, turn, d_width, values);
            if (along != 0)
                add_scaled(drift, turn * (number - fit.middle_row[hop]), d_width, values);
            multiply(values, known.values[i], d_width, values);
        }
    }
}

float occasion::offset_from_leakage(const known_rows& known, const channel_fit& fit)
{
    static const small_matrix leakage = leakage_matrix();
    cfloat* leaked = d_scratch.data();
    cfloat* shared = leaked + d_width + 8; // the part that the level has absorbed
    cfloat* observed = shared + d_prbs;
    float projection = 0;
    float weight = 0;
    for (unsigned hop = 0; hop < fit.hops; ++hop) {
        const float leaked_energy = leakage.apply(known.values[hop], d_prbs, leaked) / d_prbs;
        row_pair pair{ known.values[hop], leaked, 0 };
        correlate_prbs(&pair, 1, d_prbs, shared);
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
            pair.received = row(antenna, hop);
            correlate_prbs(&pair, 1, d_prbs, observed);
            const cfloat* level = &fit.level[(hop * d_antennas + antenna) * d_prbs];
            for (unsigned prb = 0; prb < d_prbs; ++prb) {
                const cfloat gain = level[prb] * fit.level_to_gain[hop][prb];
                projection += (std::conj(gain) * (observed[prb] - gain * shared[prb])).real();
                weight += std::norm(gain) *
                          (leaked_energy - std::norm(shared[prb]) * (1.0F / subcarriers_per_prb));
            }
        }
    }
    return projection / weight;
}

} // namespace gr::nru::pucch
