#pragma once

#include "support/types.h"

#include <array>

namespace gr::nru::access {

/// The spectra of a batch of short, tapered windows.
///
/// A million 64-point transforms a second are too short for FFTW, which vectorises inside each.
/// Here every window has a SIMD lane to itself, so nothing is shuffled or summed across lanes.
class short_spectra
{
public:
    static constexpr unsigned batch_size = 16;

    template <typename T>
    using batch = std::array<T, batch_size>;

    struct alignas(64) complex_batch {
        batch<float> real;
        batch<float> imag;
    };

    /// Sums over each window, weighted by the taper's squares.
    struct moments {
        complex_batch mean;
        batch<float> power;
    };

    /// One term of a band's power.
    struct term {
        /// Where its bin is kept.
        unsigned position = 0;
        float weight = 0;
        /// What a constant 1 puts into that bin.
        cfloat leak;
    };

    /// The taper has an even length, and is padded with zeros to a power of two.
    explicit short_spectra(std::vector<float> taper);

    unsigned length() const { return d_taper.size(); }
    unsigned size() const { return d_bins.size(); }

    /// `bin` may be negative.
    term make_term(int bin, float weight) const;

    /// Each window is given by its first sample.
    void transform(const batch<const cfloat*>& windows, moments& sums);

    /// The weighted power of some bins, as if each window's offset had been subtracted from it.
    void band_power(const std::vector<term>& band,
                    const complex_batch& offsets,
                    batch<float>& powers) const;

private:
    std::vector<float> d_taper;
    /// In bit-reversed order.
    std::vector<complex_batch> d_bins;
    std::vector<cfloat> d_twiddles;
    /// The first two samples of every window, then the next two, and so on.
    aligned_vector<cfloat> d_pairs;
};

} // namespace gr::nru::access
