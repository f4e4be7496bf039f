#include "carrier/ofdm.h"

#include "support/vector_math.h"

namespace gr::nru {

cfloat symbol_phase(const carrier& carrier, slot_index slot, unsigned symbol)
{
    if (!carrier.center_frequency_hz)
        return 1;
    const unsigned slot_in_subframe = slot % (carrier.scs_khz / 15);
    const double time = slot_in_subframe * carrier.slot_seconds() + carrier.symbol_time(symbol);
    return phasor(-*carrier.center_frequency_hz * time);
}

void fill_phase_ramp(cfloat first, double turns_per_step, std::size_t count, cfloat* out)
{
    if (count == 0)
        return;
    out[0] = first;
    std::complex<double> turn = std::polar(1.0, 2 * pi * turns_per_step);
    for (std::size_t done = 1; done < count; done *= 2, turn *= turn)
        scale(out, cfloat(turn), std::min(done, count - done), out + done);
}

ofdm_modulator::ofdm_modulator(const carrier& carrier, fft::planning planning)
    : d_carrier(carrier), d_inverse(carrier.fft_size, fft::direction::inverse, planning)
{
}

void ofdm_modulator::load(const cfloat* subcarriers, slot_index slot, unsigned symbol)
{
    const unsigned half = d_carrier.subcarriers() / 2;
    const cfloat phase = symbol_phase(d_carrier, slot, symbol);
    scale(subcarriers, phase, half, d_inverse.input() + d_inverse.size() - half);
    scale(subcarriers + half, phase, half, d_inverse.input());
}

unsigned ofdm_modulator::modulate_symbol(const cfloat* subcarriers,
                                         slot_index slot,
                                         unsigned symbol,
                                         cfloat* samples)
{
    const unsigned prefix = d_carrier.prefix_length(symbol);
    const unsigned length = prefix + d_inverse.size();
    if (energy(subcarriers, d_carrier.subcarriers()) == 0) {
        std::fill_n(samples, length, cfloat{});
        return length;
    }
    load(subcarriers, slot, symbol);
    d_inverse.execute(d_inverse.input(), samples + prefix);
    std::copy_n(samples + d_inverse.size(), prefix, samples);
    return length;
}

void ofdm_modulator::modulate_slot(const resource_grid& grid, slot_index slot, cfloat* samples)
{
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
        samples += modulate_symbol(grid.symbol(0, symbol), slot, symbol, samples);
}

void ofdm_modulator::add_extension(
    const cfloat* subcarriers, slot_index slot, unsigned symbol, unsigned count, cfloat* end)
{
    load(subcarriers, slot, symbol);
    d_inverse.execute();
    const unsigned size = d_inverse.size();
    const unsigned prefix = d_carrier.prefix_length(symbol);
    for (unsigned back = 1; back <= count; ++back)
        *(end - back) += d_inverse.output()[size - 1 - (prefix + back - 1) % size];
}

ofdm_demodulator::ofdm_demodulator(const carrier& carrier, fft::planning planning)
    : d_carrier(carrier), d_forward(carrier.fft_size, fft::direction::forward, planning),
      d_spectrum(carrier.fft_size), d_ramp(carrier.subcarriers())
{
}

unsigned ofdm_demodulator::window_advance(const carrier& carrier)
{
    // Half the normal prefix, for a timing error of either sign.
    return 9 * carrier.fft_size / 256;
}

void ofdm_demodulator::demodulate_symbol(const cfloat* samples,
                                         slot_index slot,
                                         unsigned symbol,
                                         cfloat* subcarriers,
                                         timing_error timing)
{
    const unsigned size = d_forward.size();
    const unsigned advance = window_advance(d_carrier);
    d_forward.execute(samples + d_carrier.prefix_length(symbol) - advance, d_spectrum.data());

    const unsigned half = d_carrier.subcarriers() / 2;
    const double slope = (advance + timing.of_symbol(d_carrier, symbol)) / size;
    if (slope != d_ramp_slope) {
        fill_phase_ramp(phasor(-slope * half) / static_cast<float>(size), slope, d_ramp.size(),
                        d_ramp.data());
        d_ramp_slope = slope;
    }
    multiply(&d_spectrum[size - half], d_ramp.data(), half, subcarriers);
    multiply(d_spectrum.data(), &d_ramp[half], half, subcarriers + half);
    if (d_carrier.center_frequency_hz)
        scale(subcarriers, std::conj(symbol_phase(d_carrier, slot, symbol)), 2 * half, subcarriers);
}

void ofdm_demodulator::demodulate_slot(const cfloat* samples,
                                       slot_index slot,
                                       resource_grid& grid,
                                       unsigned antenna,
                                       timing_error timing)
{
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
        demodulate_symbol(samples + d_carrier.symbol_start(symbol), slot, symbol,
                          grid.symbol(antenna, symbol), timing);
}

} // namespace gr::nru
