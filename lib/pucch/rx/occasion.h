#pragma once

#include "carrier/grid.h"
#include "pucch/rx/channel_fit.h"
#include "pucch/rx/kernels.h"

namespace gr::nru::pucch {

/// The received elements of one transmission, laid out as its waveform is.
///
/// A timing offset is taken out within each PRB only. The phase from PRB to PRB is left to the
/// delay_filter, so the learnt delay profile stays valid when the offset is revised.
class occasion
{
public:
    occasion(const carrier& carrier, const allocation& where, unsigned antennas);

    /// False if an element is not finite.
    bool load(const grid_view& grid, offsets assumed);

    bool assumes(offsets other) const
    {
        return other.seconds == d_assumed.seconds && other.hz == d_assumed.hz;
    }

    const cfloat* row(unsigned antenna, unsigned number) const
    {
        return &d_values[antenna * d_size + number * d_width];
    }

    /// The levels alone, of rows with unit modulus, not yet scaled: the plain sums.
    void correlate(const known_rows& known, prb_values& sums) const;

    void fit(const known_rows& known, channel_fit& result) const;

    /// If what the fit leaves differs between the antennas or is common to them, as interference
    /// is, mixes the antennas of every later load() so that it no longer does.
    bool start_whitening(const channel_fit& fit);
    void stop_whitening() { d_whitens = false; }

    /// At least 1: by how much the power is more concentrated in some elements than white noise
    /// could be by chance. Interference that is, as a Wi-Fi preamble, passes a threshold more
    /// often.
    float unevenness() const;

    /// Which parts of a fit render() takes, and how much of each.
    struct parts {
        const prb_values* level;
        float across;
        float along;
    };

    /// The elements that the fitted channel makes of the known rows, antenna after antenna, with
    /// the offsets put back in.
    void render(
        const known_rows& known, const channel_fit& fit, offsets assumed, parts parts, cfloat* out);

    /// The frequency offset, in subcarriers, that the leakage between neighbouring subcarriers
    /// shows. It serves transmissions with one symbol in each hop.
    float offset_from_leakage(const known_rows& known, const channel_fit& fit);

private:
    using row_pairs = boost::container::static_vector<row_pair, symbols_per_slot>;

    void assume(offsets assumed);
    unsigned hop_of(unsigned row) const { return row >= d_where.hops[0].symbols; }
    row_pairs
    pair_up(const known_rows& known, unsigned hop, unsigned antenna, float middle_row) const;
    void fit_hop(const known_rows& known, unsigned hop, channel_fit& result) const;
    float energy_in(const known_rows& known) const;
    void whiten();

    carrier d_carrier;
    allocation d_where;
    unsigned d_antennas;
    unsigned d_prbs;
    unsigned d_width;
    unsigned d_size;
    aligned_vector<cfloat> d_values;
    std::array<float, max_antennas> d_energy{};

    offsets d_assumed;
    std::array<cfloat, subcarriers_per_prb> d_ramp;
    std::array<cfloat, symbols_per_slot> d_turns;

    bool d_whitens = false;
    /// The share of the antennas that have noise of their own. The others add nothing to a
    /// residual.
    float d_live_share = 1;
    /// The Cholesky factor of the antennas' covariance.
    std::array<std::array<cfloat, max_antennas>, max_antennas> d_factor{};
    aligned_vector<cfloat> d_scratch;
};

} // namespace gr::nru::pucch
