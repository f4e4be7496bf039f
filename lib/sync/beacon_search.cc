#include "sync/beacon_search.h"

#include "pucch/rx/threshold.h"

#include <volk/volk.h>

namespace gr::nru::sync {
namespace {

/// Overlap-save, in lengths of a symbol's body: five blocks make a slot.
constexpr unsigned block_length = 4;
constexpr unsigned block_advance = 3;
constexpr unsigned blocks_per_slot = 5;

/// For one lag and offset. It only saves work, since the decoder has the last word.
constexpr double false_alarm = 1e-6;

/// The wait ends when the timing can be foretold this well a frame ahead, or after so many frames.
constexpr double settled_seconds = 80e-9;
constexpr unsigned longest_wait = 6;

unsigned span_subcarriers(const hop& hop)
{
    return (hop.prbs.back() + 1 - hop.prbs.front()) * subcarriers_per_prb;
}

unsigned choose_decimation(const carrier& carrier, const hop& hop)
{
    unsigned factor = 1;
    while (factor < 8 && carrier.fft_size >= 3 * factor * span_subcarriers(hop))
        factor *= 2;
    return factor;
}

} // namespace

beacon_search::beacon_search(const carrier& carrier, unsigned antennas, const beacon& beacon)
    : d_carrier(carrier), d_antennas(antennas), d_occasions(beacon.occasions()),
      d_hop(beacon.where().hops[0]), d_decimation(choose_decimation(carrier, d_hop)),
      d_lags_per_slot(carrier.samples_per_slot() / d_decimation),
      d_forward(block_length * carrier.fft_size, fft::direction::forward),
      d_inverse(d_forward.size() / d_decimation, fft::direction::inverse),
      d_centred(d_forward.size() + 2 * block_length * cfo_steps(carrier)),
      d_scratch(d_lags_per_slot),
      d_powers(2 * cfo_steps(carrier) + 1, aligned_vector<float>(2 * d_lags_per_slot)),
      d_reader(carrier, antennas), d_decoder(carrier, antennas, beacon)
{
    design_filter(beacon);
    unsigned branches = 0;
    for (unsigned row = 0; row < d_hop.symbols; ++row)
        branches += is_beacon_pilot(row) * antennas;
    d_threshold = pucch::detection_threshold({ 1 }, branches, d_filter.size(), false_alarm);
}

void beacon_search::design_filter(const beacon& beacon)
{
    carrier untuned = d_carrier;
    untuned.center_frequency_hz.reset();
    resource_grid grid(untuned);
    map_burst(beacon.where(), beacon.blank().values.data(), 1, grid.symbol(0, 0),
              grid.subcarriers());
    aligned_vector<cfloat> samples(untuned.symbol_start(1));
    ofdm_modulator(untuned).modulate_symbol(grid.symbol(0, d_hop.first_symbol), 0, 0,
                                            samples.data());
    std::copy(samples.end() - untuned.fft_size, samples.end(), d_forward.input());
    d_forward.execute();

    const unsigned size = d_forward.size();
    d_first_bin = size / 2 + block_length * (d_hop.prbs.front() * subcarriers_per_prb) -
                  block_length * untuned.subcarriers() / 2;
    for (unsigned bin = 0; bin < block_length * span_subcarriers(d_hop); ++bin)
        d_filter.push_back(std::conj(d_forward.output()[(d_first_bin + bin + size / 2) % size]) /
                           static_cast<float>(size));
}

void beacon_search::restart(std::int64_t index)
{
    d_position = index;
    d_found.reset();
    d_slots_waited = 0;
    for (auto& powers : d_powers)
        std::fill(powers.begin(), powers.end(), 0);
}

std::int64_t beacon_search::needed() const
{
    return d_position + d_carrier.samples_per_slot() + d_carrier.fft_size;
}

unsigned beacon_search::body_start(unsigned row) const
{
    return d_carrier.symbol_start(d_hop.first_symbol + row + 1) - d_carrier.fft_size;
}

void beacon_search::filter_block(const sample_history& history, unsigned antenna, unsigned block)
{
    const unsigned size = d_forward.size();
    history.read(antenna, d_position + block * block_advance * d_carrier.fft_size, size,
                 d_forward.input());
    erase_unusable(d_forward.input(), size);
    d_forward.execute();
    const unsigned margin = (d_centred.size() - size) / 2;
    std::rotate_copy(d_forward.output(), d_forward.output() + size / 2, d_forward.output() + size,
                     &d_centred[margin]);

    const unsigned lags = d_lags_per_slot / blocks_per_slot;
    const cfloat* band = &d_centred[margin + d_first_bin] - cfo_steps(d_carrier) * block_length / 2;
    for (auto& powers : d_powers) {
        multiply(band, d_filter.data(), d_filter.size(), d_inverse.input());
        band += block_length / 2;
        // Scaling each block to a mean power of 1 keeps a burst of Wi-Fi from standing out.
        const float scale = 1 / energy(d_inverse.input(), d_filter.size());
        if (!std::isnormal(scale))
            continue;
        nru::scale(d_inverse.input(), std::sqrt(scale), d_filter.size(), d_inverse.input());
        d_inverse.execute();
        float* sums = &powers[d_lags_per_slot + block * lags];
        volk_32fc_magnitude_squared_32f(d_scratch.data(), d_inverse.output(), lags);
        volk_32f_x2_add_32f(sums, sums, d_scratch.data(), lags);
    }
}

/// Among the beacons that would begin in the previous slot's length.
beacon_search::peak beacon_search::find_peak()
{
    peak best;
    double cfo_hz = -cfo_steps(d_carrier) * d_carrier.scs_hz() / 2;
    for (const auto& powers : d_powers) {
        std::copy_n(powers.begin(), d_lags_per_slot, d_scratch.begin());
        for (unsigned row = 1; row < d_hop.symbols; ++row)
            if (is_beacon_pilot(row))
                volk_32f_x2_add_32f(d_scratch.data(), d_scratch.data(),
                                    &powers[(body_start(row) - body_start(0)) / d_decimation],
                                    d_lags_per_slot);
        std::uint32_t lag = 0;
        volk_32f_index_max_32u(&lag, d_scratch.data(), d_lags_per_slot);
        if (d_scratch[lag] > best.power)
            best = { d_scratch[lag], d_position - d_carrier.samples_per_slot() + lag * d_decimation,
                     cfo_hz };
        cfo_hz += d_carrier.scs_hz() / 2;
    }
    return best;
}

std::optional<candidate> beacon_search::decode(const sample_history& history, const peak& peak)
{
    const lock rough{ d_occasions.offset, peak.index - body_start(0), 0, peak.cfo_hz };
    const auto reading =
        d_decoder.decode(d_reader.read(history, rough, d_hop.first_symbol, d_hop.end_symbol()));
    if (!reading)
        return std::nullopt;
    // An interlace repeats in delay, so the peak may be a neighbour of the true one.
    const double timing_deviation = d_carrier.fft_size / 100.0;
    const std::int64_t slot =
        std::int64_t{ reading->frame } * d_carrier.slots_per_frame() + d_occasions.offset;
    const slot_clock clock =
        slot_clock::guess(d_carrier, slot, rough.sample, timing_deviation,
                          rough.cfo_hz + reading->cfo_hz, 0.7 * d_decoder.cfo_step_hz());
    return candidate{ track(clock), slot };
}

void beacon_search::scan(const sample_history& history)
{
    for (auto& powers : d_powers) {
        std::copy_n(&powers[d_lags_per_slot], d_lags_per_slot, powers.begin());
        std::fill_n(&powers[d_lags_per_slot], d_lags_per_slot, 0);
    }
    for (unsigned block = 0; block < blocks_per_slot; ++block)
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            filter_block(history, antenna, block);
    if (const peak best = find_peak(); best.power > d_threshold)
        d_found = decode(history, best);
}

std::optional<track> beacon_search::step(const sample_history& history, tracker& tracker)
{
    if (!d_found)
        scan(history);
    d_position += d_carrier.samples_per_slot();
    if (!d_found)
        return std::nullopt;
    d_found->follow_to(d_position, history, tracker);

    const unsigned frame = d_carrier.slots_per_frame();
    const unsigned patience =
        std::min(longest_wait * frame, sample_history::backlog_slots(d_carrier, d_antennas) / 2);
    const double deviation = d_found->track.clock.timing_deviation(d_found->next_slot + frame);
    if (deviation > settled_seconds * d_carrier.sample_rate() && ++d_slots_waited < patience)
        return std::nullopt;
    return d_found->track;
}

std::optional<track> beacon_search::conclude(const sample_history& history, tracker& tracker)
{
    step(history, tracker);
    return d_found ? std::optional(d_found->track) : std::nullopt;
}

} // namespace gr::nru::sync
