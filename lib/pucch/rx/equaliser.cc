#include "pucch/rx/equaliser.h"

#include "support/vector_math.h"

namespace gr::nru::pucch {
namespace {

/// Following a slope costs time, and QPSK gains nothing from one below -22 dB.
float worthwhile(const channel_fit& fit, float slope_energy)
{
    return slope_energy > 0.006F * fit.level_energy ? fit.trust(slope_energy) : 0;
}

} // namespace

equaliser::equaliser(const coded_waveform& waveform, unsigned antennas)
    : d_waveform(waveform), d_antennas(antennas), d_weights(antennas * waveform.width()),
      d_rows(waveform.data_rows().size() * waveform.width())
{
}

/// channel(antenna, subcarrier) is asked once for each run of `subcarriers_alike`.
template <typename Channel>
void equaliser::set_weights(unsigned subcarriers_alike, float noise, Channel channel)
{
    const unsigned width = d_waveform.width();
    const bool is_spread = d_waveform.resource().format != 2;
    float error = 0;
    for (unsigned k = 0; k < width; k += subcarriers_alike) {
        std::array<cfloat, max_antennas> gains;
        float power = noise;
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
            gains[antenna] = channel(antenna, k);
            power += is_spread ? std::norm(gains[antenna]) : 0;
        }
        const float inverse = 1 / power;
        error += noise * inverse;
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            std::fill_n(&d_weights[antenna * width + k], subcarriers_alike,
                        gains[antenna] * inverse);
    }
    // After the inverse DFT, each symbol of the row has the mean square error.
    if (is_spread)
        scale(d_weights.data(), width / (error * subcarriers_alike), d_weights.size(),
              d_weights.data());
}

const cfloat* equaliser::run(const occasion& received,
                             const channel_fit& pilots,
                             const prb_values& levels,
                             float noise)
{
    const unsigned width = d_waveform.width();
    const float across = worthwhile(pilots, pilots.across_energy) / pilots.across_radius;
    const float along = worthwhile(pilots, pilots.along_energy);

    cfloat* out = d_rows.data();
    std::optional<unsigned> weighted_hop;
    for (const unsigned row : d_waveform.data_rows()) {
        const unsigned hop = row >= d_waveform.where().hops[0].symbols;
        if (weighted_hop != hop || along != 0) {
            const float radius = pilots.along_radius[hop];
            const float time = radius > 0 ? along * (row - pilots.middle_row[hop]) / radius : 0;
            set_weights(
                across != 0 ? 1 : subcarriers_per_prb, noise, [&](unsigned antenna, unsigned k) {
                    const unsigned prb = k / subcarriers_per_prb;
                    const unsigned i = (hop * d_antennas + antenna) * pilots.prbs + prb;
                    const float distance = across * (k % subcarriers_per_prb - 5.5F);
                    return (levels[i] + distance * pilots.across[i] + time * pilots.along[i]) *
                           pilots.level_to_gain[hop][prb];
                });
            weighted_hop = hop;
        }
        std::array<row_pair, max_antennas> pairs{};
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            pairs[antenna] = { received.row(antenna, row), &d_weights[antenna * width], 0 };
        combine_rows(pairs.data(), d_antennas, width, out);
        out += width;
    }
    return d_rows.data();
}

} // namespace gr::nru::pucch
