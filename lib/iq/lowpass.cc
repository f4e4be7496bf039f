#include "iq/lowpass.h"

#include "iq/kernels.h"

namespace gr::nru::iq {
namespace {

// The length and the window's shape follow from this by Kaiser's formulas.
constexpr double attenuation_db = 65;

} // namespace

unsigned lowpass_length(double transition)
{
    const double needed = (attenuation_db - 7.95) / (2.285 * 2 * pi * transition);
    return tap_multiple * static_cast<unsigned>(std::ceil(needed / tap_multiple));
}

aligned_vector<float> lowpass_taps(double cutoff, unsigned length, unsigned phases)
{
    const double beta = 0.1102 * (attenuation_db - 8.7);
    const double half = length / 2.0;
    const double gain = 2 * cutoff / std::cyl_bessel_i(0, beta);
    aligned_vector<float> taps;
    for (unsigned phase = 0; phase <= phases; ++phase) {
        for (unsigned k = 0; k < length; ++k) {
            const double time = k + 1 - half - double(phase) / phases;
            const double angle = 2 * pi * cutoff * time;
            const double window =
                std::cyl_bessel_i(0, beta * std::sqrt(1 - (time / half) * (time / half)));
            taps.push_back(gain * window * (angle == 0 ? 1 : std::sin(angle) / angle));
        }
    }
    return taps;
}

} // namespace gr::nru::iq
