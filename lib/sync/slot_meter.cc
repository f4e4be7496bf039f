#include "sync/slot_meter.h"

#include "iq/chunk.h"
#include "support/vector_math.h"

namespace gr::nru::sync {
namespace {

/// The phase across symbols is used once its standard deviation is below this many turns.
constexpr double max_phase_doubt = 0.08;

double comb_centre(const signature& signature)
{
    return (signature.comb.front() + signature.comb.back()) / 2.0;
}

double baseband_hz(const carrier& carrier, const prb_list& prbs)
{
    return carrier.frequency_of(subcarriers_per_prb * (prbs.front() + prbs.back() + 1) / 2.0);
}

/// The SNR of a level at which that many of them can just be detected. Its limit keeps the proof
/// of a perfect match near the odds of guessing the values, as an impulse may.
double weak_level_snr(unsigned levels, unsigned teeth)
{
    return std::min(std::sqrt(20.0 / levels) + 10.0 / levels, teeth - 1.0);
}

/// The part of a prefix that echoes and timing errors leave clean, in samples before its end.
std::pair<int, int> clean_prefix(const carrier& carrier)
{
    const int advance = ofdm_demodulator::window_advance(carrier);
    return { advance / 4, 3 * advance / 2 };
}

} // namespace

std::optional<measured_error> discriminator::error() const
{
    const measured_error error{ slope / curvature, slope_variance / (curvature * curvature) };
    if (curvature > 0 && std::isfinite(error.value + error.variance))
        return error;
    return std::nullopt;
}

slot_meter::slot_meter(const carrier& carrier, unsigned antennas)
    : d_carrier(carrier), d_demodulator(carrier), d_grid(carrier, antennas),
      d_prefix_grid(carrier, antennas), d_difference(carrier.symbol_start(1))
{
}

void slot_meter::open(const received_slot& slot)
{
    d_slot = slot;
    d_has_symbol.reset();
    d_has_prefix.reset();
    d_prefix_is_counted.fill({});
    d_offsets = {};
}

void slot_meter::demodulate(unsigned symbol)
{
    if (d_has_symbol[symbol])
        return;
    d_has_symbol[symbol] = true;
    for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna)
        d_demodulator.demodulate_symbol(d_slot.antenna[antenna] + d_carrier.symbol_start(symbol),
                                        d_slot.number, symbol, d_grid.symbol(antenna, symbol),
                                        d_slot.timing);
}

void slot_meter::demodulate_prefix(unsigned symbol)
{
    if (d_has_prefix[symbol])
        return;
    d_has_prefix[symbol] = true;
    const auto [nearest, farthest] = clean_prefix(d_carrier);
    const int size = d_carrier.fft_size;
    const unsigned prefix = d_carrier.prefix_length(symbol);
    std::fill(d_difference.begin(), d_difference.end(), cfloat{});
    cfloat* difference = &d_difference[prefix];
    for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna) {
        const cfloat* body = d_slot.antenna[antenna] + d_carrier.symbol_start(symbol) + prefix;
        for (int n = -farthest; n < -nearest; ++n)
            difference[n] = difference[n + size] = body[n + size] - body[n];
        d_demodulator.demodulate_symbol(d_difference.data(), d_slot.number, symbol,
                                        d_prefix_grid.symbol(antenna, symbol), d_slot.timing);
    }
}

/// Fills d_levels, and returns the sum of the shares of their energies that the values explain.
double slot_meter::despread(const signature& signature, unsigned variant)
{
    const float centre = comb_centre(signature);
    double explained = 0;
    d_levels.clear();
    for (unsigned row = 0; row < signature.rows.size(); ++row) {
        const unsigned symbol = signature.rows[row].symbol;
        demodulate(symbol);
        for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna) {
            const cfloat* known =
                signature.row_values(d_carrier.slot_in_frame(d_slot.number), variant, row);
            for (const unsigned prb : signature.prbs(row)) {
                const cfloat* received = d_grid.symbol(antenna, symbol) + prb * subcarriers_per_prb;
                level next{};
                for (const unsigned k : signature.comb) {
                    const cfloat value = received[k] * std::conj(*known++);
                    next.sum += value;
                    next.tilt += (k - centre) * value;
                    next.energy += std::norm(value);
                }
                const bool is_usable = std::isnormal(next.energy * subcarriers_per_prb);
                d_levels.push_back(is_usable ? next : level{});
                explained += is_usable ? std::norm(next.sum) / next.energy : 0;
            }
        }
    }
    return explained;
}

/// With Rayleigh levels of SNR g and an unknown scale, a level of n values whose sum explains the
/// share u of its energy has the likelihood ratio 1 / ((1 + g) (1 - u g / (1 + g))^n).
double slot_meter::log_likelihood_ratio(unsigned teeth, double level_snr) const
{
    const double weight = level_snr / (1 + level_snr) / teeth;
    double logarithm = 0;
    double product = 1;
    unsigned count = 0;
    for (const level& level : d_levels) {
        if (level.energy == 0)
            continue;
        product *= 1 - weight * (std::norm(level.sum) / level.energy);
        if (++count % 64 == 0)
            logarithm += std::log(std::exchange(product, 1));
    }
    return -(count * std::log1p(level_snr) + teeth * (logarithm + std::log(product)));
}

/// About the log-likelihood ratio of levels whose phase runs on evenly from PRB to PRB, against
/// levels with phases at random.
double slot_meter::smoothness(unsigned prbs) const
{
    double sum = 0;
    for (auto first = d_levels.begin(); first != d_levels.end(); first += prbs) {
        cfloat product;
        float power = std::norm(first->sum);
        for (auto level = first + 1; level != first + prbs; ++level) {
            product += level->sum * std::conj(level[-1].sum);
            power += std::norm(level->sum);
        }
        sum += std::isnormal(power) ? prbs * std::norm(product / power) - 1 : 0;
    }
    return sum;
}

/// Whether contiguous PRBs stand well above their neighbours, as no impulse does.
bool slot_meter::is_isolated(const signature& signature) const
{
    constexpr float contrast = 3;
    for (unsigned row = 0; row < signature.rows.size(); ++row) {
        const auto power = [&](unsigned prb) {
            float sum = 0;
            for (unsigned antenna = 0; antenna < d_grid.antennas() && prb < d_carrier.n_prb;
                 ++antenna)
                sum += energy(d_grid.view().prb(antenna, signature.rows[row].symbol, prb),
                              subcarriers_per_prb);
            return sum;
        };
        const prb_list& prbs = signature.prbs(row);
        const float around = contrast * std::max(power(prbs.front() - 1U), power(prbs.back() + 1U));
        if (prbs.back() + 1U != prbs.front() + prbs.size() ||
            !std::all_of(prbs.begin(), prbs.end(),
                         [&](unsigned prb) { return power(prb) > around; }))
            return false;
    }
    return true;
}

hearing slot_meter::listen(const signature& signature)
{
    hearing heard{ 0, 0, &signature, 0 };
    double most = despread(signature, 0);
    for (unsigned variant = 1; variant < signature.variants; ++variant)
        if (const double explained = despread(signature, variant); explained > most) {
            most = explained;
            heard.variant = variant;
        }
    if (heard.variant + 1 != signature.variants)
        despread(signature, heard.variant);

    const unsigned teeth = signature.comb.size();
    heard.proof = log_likelihood_ratio(teeth, weak_level_snr(d_levels.size(), teeth));
    heard.fit = std::max({ heard.proof, log_likelihood_ratio(teeth, 2.0 * teeth),
                           log_likelihood_ratio(teeth, 30.0 * teeth) });
    // A few pilots need all the weight that they can get.
    if (const double any_snr = heard.fit - std::log(3);
        any_snr > heard.proof && is_isolated(signature))
        heard.proof = any_snr;
    if (signature.hides_slot_number)
        heard.fit += smoothness(signature.prb_count());
    return heard;
}

hearing slot_meter::listen(const sender& sender)
{
    hearing best;
    unsigned choices = 0;
    for (const signature& signature : sender.signatures) {
        const hearing heard = listen(signature);
        if (choices == 0 || heard.fit > best.fit)
            best = heard;
        choices += signature.variants;
    }
    best.proof -= std::log(choices);
    best.fit -= std::log(choices);
    return best;
}

slot_meter::powers slot_meter::estimate_powers(const signature& signature) const
{
    const double teeth = signature.comb.size();
    double total = 0;
    double explained = 0;
    unsigned count = 0;
    for (const level& level : d_levels) {
        total += level.energy;
        explained += std::norm(level.sum) / teeth;
        count += level.energy > 0;
    }
    const double noise = std::max(0.0, total - explained) / (count * (teeth - 1));
    return { (explained / count - noise) / teeth, noise, count == d_levels.size() };
}

void slot_meter::measure(const hearing& heard, const slot_clock& clock)
{
    const signature& signature = *heard.signature;
    despread(signature, heard.variant);
    const powers powers = estimate_powers(signature);
    const double seconds = d_carrier.symbol_time(signature.rows.back().symbol) -
                           d_carrier.symbol_time(signature.rows.front().symbol);
    const double doubt_hz =
        clock.frequency_deviation(d_slot.number, baseband_hz(d_carrier, signature.prbs(0)));
    const bool is_coherent = powers.is_complete && doubt_hz * seconds < max_phase_doubt;

    const unsigned count = signature.rows.size();
    for (unsigned set = 0; set < (is_coherent ? signature::max_groups : count); ++set) {
        d_rows.clear();
        for (unsigned row = 0; row < count; ++row)
            if ((is_coherent ? signature.rows[row].group : row) == set)
                d_rows.push_back(row);
        if (!d_rows.empty())
            measure_rows(signature, powers.noise);
    }
    // The prefixes double the cost, and have nothing to add to a frequency known this well.
    constexpr double settled_hz = 100;
    if (doubt_hz > settled_hz)
        measure_prefixes(signature, powers);
}

/// Adds d_rows coherently. A small offset puts the sum weighted by frequency, or by time, in
/// quadrature with the plain sum.
void slot_meter::measure_rows(const signature& signature, double noise)
{
    const std::vector<unsigned>& rows = d_rows;
    std::array<float, symbols_per_slot> times;
    double mean_time = 0;
    for (unsigned i = 0; i < rows.size(); ++i)
        mean_time += times[i] = d_carrier.symbol_time(signature.rows[rows[i]].symbol);
    double time_spread = 0;
    for (unsigned i = 0; i < rows.size(); ++i)
        time_spread += std::pow(times[i] -= mean_time / rows.size(), 2);
    double comb_spread = 0;
    for (const unsigned k : signature.comb)
        comb_spread += rows.size() * std::pow(k - comb_centre(signature), 2);

    const unsigned per_row = d_levels.size() / signature.rows.size();
    const double elements = rows.size() * signature.comb.size();
    double tilt_slope = 0;
    double turn_slope = 0;
    double power = 0;
    double signal = 0;
    d_sums.clear();
    for (unsigned branch = 0; branch < per_row; ++branch) {
        cfloat sum, tilt, turn;
        for (unsigned i = 0; i < rows.size(); ++i) {
            const level& level = d_levels[rows[i] * per_row + branch];
            sum += level.sum;
            tilt += level.tilt;
            turn += times[i] * level.sum;
        }
        d_sums.push_back(sum);
        tilt_slope += (tilt * std::conj(sum)).imag();
        turn_slope += (turn * std::conj(sum)).imag();
        power += std::norm(sum);
        signal += sum == cfloat{} ? 0 : std::norm(sum) - elements * noise;
    }

    measure_interlace(signature.prbs(rows[0]), elements * noise);
    discriminator& timing = d_offsets.coarse_timing;
    timing.slope -= tilt_slope;
    timing.curvature += 2 * pi / d_carrier.fft_size * comb_spread * signal / elements;
    timing.slope_variance += comb_spread * noise * power / 2;
    if (rows.size() == 1)
        return;
    discriminator& frequency = d_offsets.fine_frequency;
    const double curvature = 2 * pi * time_spread * signal / rows.size();
    frequency.slope += turn_slope;
    frequency.curvature += curvature;
    frequency.slope_variance += time_spread * signature.comb.size() * noise * power / 2;
    frequency.moment += curvature * baseband_hz(d_carrier, signature.prbs(rows[0]));
}

void slot_meter::measure_interlace(const prb_list& prbs, double noise)
{
    for (unsigned low = 0, high = 0; high < prbs.size(); ++high) {
        while (prbs[low] + d_carrier.interlace_count() < prbs[high])
            ++low;
        if (prbs[low] + d_carrier.interlace_count() != prbs[high])
            continue;
        for (unsigned first = 0; first < d_sums.size(); first += prbs.size()) {
            const cfloat upper = d_sums[first + high];
            const cfloat lower = d_sums[first + low];
            d_offsets.interlace_product += upper * std::conj(lower);
            d_offsets.interlace_variance += noise * (std::norm(upper) + std::norm(lower)) / 2;
        }
    }
}

/// An offset of e subcarriers turns a symbol's end by 2 pi e against its prefix, whatever the
/// data. Correlating in the frequency domain leaves out the noise of the other PRBs.
void slot_meter::measure_prefixes(const signature& signature, const powers& powers)
{
    const auto [nearest, farthest] = clean_prefix(d_carrier);
    const double share = static_cast<double>(farthest - nearest) / d_carrier.fft_size;
    const double prb_curvature =
        2 * pi / d_carrier.scs_hz() * share * powers.signal * subcarriers_per_prb;
    discriminator& frequency = d_offsets.coarse_frequency;

    const auto add_prb = [&](unsigned antenna, unsigned symbol, unsigned prb) {
        const cfloat* values = d_grid.view().prb(antenna, symbol, prb);
        const cfloat* differences = d_prefix_grid.view().prb(antenna, symbol, prb);
        cfloat product;
        float power = 0;
        for (unsigned k = 0; k < subcarriers_per_prb; ++k) {
            product += differences[k] * std::conj(values[k]);
            power += std::norm(values[k]);
        }
        if (!iq::is_finite(product))
            return;
        frequency.curvature += prb_curvature;
        frequency.moment += prb_curvature * baseband_hz(d_carrier, { std::uint16_t(prb) });
        if (d_prefix_is_counted[symbol][prb])
            return;
        frequency.slope += product.imag();
        frequency.slope_variance += share * powers.noise * power;
    };
    for (const hop& hop : signature.where.hops)
        for (unsigned symbol = hop.first_symbol; symbol < hop.end_symbol(); ++symbol) {
            demodulate(symbol);
            demodulate_prefix(symbol);
            for (const unsigned prb : hop.prbs) {
                for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna)
                    add_prb(antenna, symbol, prb);
                d_prefix_is_counted[symbol][prb] = true;
            }
        }
}

} // namespace gr::nru::sync
