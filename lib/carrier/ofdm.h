#pragma once

#include "carrier/grid.h"
#include "support/fft.h"

namespace gr::nru {

/// TS 38.211 5.3.1 and 5.4. Subcarrier 6 * n_prb sits at 0 Hz, and a resource element of value 1
/// becomes a tone of amplitude 1.
class ofdm_modulator
{
public:
    explicit ofdm_modulator(const carrier& carrier,
                            fft::planning planning = fft::planning::estimated);

    /// Writes a symbol's prefix and body, and returns how many samples that is.
    unsigned
    modulate_symbol(const cfloat* subcarriers, slot_index slot, unsigned symbol, cfloat* samples);

    /// Writes antenna 0 of the grid as samples_per_slot() samples.
    void modulate_slot(const resource_grid& grid, slot_index slot, cfloat* samples);

    /// Adds the cyclic-prefix extension of a symbol to the `count` samples that end at `end`,
    /// where that symbol's own prefix starts.
    void add_extension(
        const cfloat* subcarriers, slot_index slot, unsigned symbol, unsigned count, cfloat* end);

private:
    void load(const cfloat* subcarriers, slot_index slot, unsigned symbol);

    carrier d_carrier;
    fft d_inverse;
};

/// By how much a slot is late, in samples: small against the prefix, and growing with clock offset.
struct timing_error {
    /// At the slot's start.
    double samples = 0;
    /// Per sample.
    double drift = 0;

    /// In the middle of a symbol.
    double of_symbol(const carrier& carrier, unsigned symbol) const
    {
        return samples + drift * (carrier.symbol_start(symbol + 1) - 0.5 * carrier.fft_size);
    }
};

/// The inverse of ofdm_modulator. Its window opens inside the prefix, so that a signal which is
/// somewhat early loses nothing either. A symbol with a sample that is not finite comes out NaN.
class ofdm_demodulator
{
public:
    explicit ofdm_demodulator(const carrier& carrier,
                              fft::planning planning = fft::planning::estimated);

    /// `samples` points at the start of the symbol's prefix. A phase ramp removes `timing`.
    void demodulate_symbol(const cfloat* samples,
                           slot_index slot,
                           unsigned symbol,
                           cfloat* subcarriers,
                           timing_error timing = {});

    void demodulate_slot(const cfloat* samples,
                         slot_index slot,
                         resource_grid& grid,
                         unsigned antenna,
                         timing_error timing = {});

    /// Samples by which the window opens before the end of the prefix.
    static unsigned window_advance(const carrier& carrier);

private:
    carrier d_carrier;
    fft d_forward;
    aligned_vector<cfloat> d_spectrum;
    /// Undoes the advance and the timing error. It is kept while they stay the same.
    aligned_vector<cfloat> d_ramp;
    std::optional<double> d_ramp_slope;
};

/// out[i] = first * exp(j 2 pi turns_per_step i), without error that grows along it.
void fill_phase_ramp(cfloat first, double turns_per_step, std::size_t count, cfloat* out);

/// The factor by which TS 38.211 5.4 turns a symbol at baseband; 1 without a centre frequency.
cfloat symbol_phase(const carrier& carrier, slot_index slot, unsigned symbol);

} // namespace gr::nru
