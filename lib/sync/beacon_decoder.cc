#include "sync/beacon_decoder.h"

#include "support/vector_math.h"
#include "sync/search.h"

namespace gr::nru::sync {
namespace {

/// The channel is averaged with a Gaussian window of one of these standard deviations: for a
/// weak signal, or for long echoes.
constexpr double smoothing_hz[] = { 1e6, 0.2e6 };

/// A carrier offset is tried if the pilots have this share of the power that the best one gives.
constexpr float min_pilot_share = 0.85;

/// Standard deviations by which the data must match the decoded count. By Hoeffding's bound,
/// chance lets one of the 2^32 counts do so with a probability below 1e-8.
constexpr double min_match = 9;

} // namespace

beacon_decoder::beacon_decoder(const carrier& carrier, unsigned antennas, const beacon& beacon)
    : d_carrier(carrier), d_antennas(antennas), d_beacon(beacon), d_hop(beacon.where().hops[0]),
      d_demodulator(carrier), d_decoder(beacon::count_bits, beacon.coded_bits()),
      d_symbol(carrier.subcarriers()), d_values(antennas * beacon.blank().values.size()),
      d_levels(d_values.size() / subcarriers_per_prb), d_row_turns(d_hop.symbols),
      d_channel(antennas * d_hop.prbs.size()), d_equalised(beacon.scrambling().size() / 2),
      d_soft_bits(beacon.coded_bits()), d_count(beacon::count_bits)
{
}

double beacon_decoder::cfo_step_hz() const { return d_carrier.scs_hz() / (8 * d_hop.symbols); }

void beacon_decoder::load(const received_slot& slot)
{
    cfloat* out = d_values.data();
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
        for (unsigned symbol = d_hop.first_symbol; symbol < d_hop.end_symbol(); ++symbol) {
            d_demodulator.demodulate_symbol(slot.antenna[antenna] + d_carrier.symbol_start(symbol),
                                            slot.number, symbol, d_symbol.data());
            for (const unsigned prb : d_hop.prbs)
                out = std::copy_n(&d_symbol[prb * subcarriers_per_prb], subcarriers_per_prb, out);
        }
    erase_unusable(d_values.data(), d_values.size());
}

void beacon_decoder::smooth_pilots(double width_hz)
{
    const unsigned prbs = d_hop.prbs.size();
    const double prb_widths = d_carrier.scs_hz() * subcarriers_per_prb / width_hz;
    std::array<float, max_prbs> window{};
    for (unsigned distance = 0; distance * prb_widths < 4; ++distance)
        window[distance] = std::exp(-0.5 * std::pow(distance * prb_widths, 2));

    const aligned_vector<cfloat>& pilots = d_beacon.blank().values;
    std::fill(d_levels.begin(), d_levels.end(), cfloat{});
    for (unsigned line = 0; line < d_antennas * d_hop.symbols; ++line)
        for (unsigned from = 0; from < prbs && is_beacon_pilot(line % d_hop.symbols); ++from) {
            const cfloat* values = &d_values[line * d_hop.subcarriers()];
            cfloat sum;
            for (unsigned k = from * subcarriers_per_prb; k < (from + 1) * subcarriers_per_prb; ++k)
                sum += values[k] * std::conj(pilots[k]);
            for (unsigned to = 0; to < prbs; ++to)
                d_levels[line * prbs + to] +=
                    window[std::abs(d_hop.prbs[to] - d_hop.prbs[from])] * sum;
        }
}

void beacon_decoder::turn_back(double cfo_hz)
{
    for (unsigned row = 0; row < d_hop.symbols; ++row)
        d_row_turns[row] = phasor(-cfo_hz * d_carrier.symbol_time(d_hop.first_symbol + row));
}

/// Returns its power.
float beacon_decoder::estimate_channel()
{
    const unsigned prbs = d_hop.prbs.size();
    std::fill(d_channel.begin(), d_channel.end(), cfloat{});
    for (unsigned line = 0; line < d_antennas * d_hop.symbols; ++line)
        add_scaled(&d_levels[line * prbs], d_row_turns[line % d_hop.symbols], prbs,
                   &d_channel[line / d_hop.symbols * prbs]);
    return energy(d_channel.data(), d_channel.size());
}

void beacon_decoder::find_soft_bits()
{
    const unsigned prbs = d_hop.prbs.size();
    std::fill(d_equalised.begin(), d_equalised.end(), cfloat{});
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
        cfloat* out = d_equalised.data();
        for (unsigned row = 0; row < d_hop.symbols; ++row)
            for (unsigned prb = 0; prb < prbs && !is_beacon_pilot(row); ++prb) {
                const unsigned first = (antenna * d_hop.symbols + row) * prbs + prb;
                add_scaled(&d_values[first * subcarriers_per_prb],
                           d_row_turns[row] * std::conj(d_channel[antenna * prbs + prb]),
                           subcarriers_per_prb, out);
                out += subcarriers_per_prb;
            }
    }
    std::fill(d_soft_bits.begin(), d_soft_bits.end(), 0);
    const auto* parts = reinterpret_cast<const float*>(d_equalised.data());
    for (unsigned i = 0; i < 2 * d_equalised.size(); ++i)
        d_soft_bits[i % d_soft_bits.size()] += parts[i] * d_beacon.scrambling()[i];
}

/// Sets d_frame, and returns by how many standard deviations the data matches it.
double beacon_decoder::decode_count()
{
    find_soft_bits();
    if (!d_decoder.decode(d_soft_bits.data(), d_count))
        return 0;
    d_frame = 0;
    for (unsigned bit = 0; bit < d_count.size(); ++bit)
        d_frame |= std::uint32_t{ d_count[bit] } << bit;

    d_beacon.modulate(slot_index{ d_frame } * d_carrier.slots_per_frame(), d_expected);
    double match = 0;
    double variance = 0;
    const cfloat* next = d_equalised.data();
    for (unsigned i = 0; i < d_expected.values.size(); ++i)
        if (!is_beacon_pilot(i / d_hop.subcarriers())) {
            const std::complex<double> value = *next++ * std::conj(d_expected.values[i]);
            match += value.real();
            variance += std::norm(value) / 2;
        }
    return match / std::sqrt(variance);
}

std::optional<beacon_decoder::reading> beacon_decoder::try_offsets()
{
    const int steps = d_carrier.scs_hz() / 2 / cfo_step_hz();
    float strongest = 0;
    for (int step = -steps; step <= steps; ++step) {
        turn_back(step * cfo_step_hz());
        strongest = std::max(strongest, estimate_channel());
    }
    std::optional<reading> best;
    double best_match = min_match;
    for (int step = -steps; step <= steps; ++step) {
        turn_back(step * cfo_step_hz());
        if (estimate_channel() <= min_pilot_share * strongest)
            continue;
        if (const double match = decode_count(); match > best_match) {
            best_match = match;
            best = { d_frame, step * cfo_step_hz() };
        }
    }
    return best;
}

std::optional<beacon_decoder::reading> beacon_decoder::decode(const received_slot& slot)
{
    load(slot);
    for (const double width_hz : smoothing_hz) {
        smooth_pilots(width_hz);
        if (const auto found = try_offsets())
            return found;
    }
    return std::nullopt;
}

} // namespace gr::nru::sync
