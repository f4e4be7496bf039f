#pragma once

#include "pucch/rx/channel_statistics.h"
#include "pucch/rx/kernels.h"

namespace gr::nru::pucch {

/// Combines the levels of a transmission's PRBs as a delay profile allows.
///
/// The profile gives the PRBs' covariance. Along its eigenvectors the channel has independent
/// components, few of them strong, and noise stays white. So the likelihood ratio and the best
/// estimate of the channel both weigh a component of SNR x by x / (1 + x).
class delay_filter
{
public:
    /// Starts with no preference for any delay.
    delay_filter(prb_list prbs, unsigned branches);

    /// Takes on the learnt profile, if it has been revised.
    void follow(const channel_statistics& statistics);

    /// The weighted energy of the levels of all branches.
    float score(const prb_values& levels) const
    {
        return d_weighted.apply(levels.data(), d_branches, nullptr);
    }

    /// The mean score of noise of unit power, and the score of unit energy that suits it best.
    float score_of_noise() const { return d_score_of_noise; }
    float best_weight() const { return d_weights.back(); }

    /// The score that noise exceeds with that probability, in units of its estimated power.
    float threshold(double probability, unsigned freedom);

    /// The linear MMSE estimate of the levels, when their mean SNR is `snr`. Returns the share of
    /// their noise that it keeps.
    float smooth(const prb_values& levels, float snr, prb_values& estimate);

    /// The SNR of a level near the limit of detection, which score() is weighted for.
    float design_snr() const;

private:
    struct known_threshold {
        double probability;
        unsigned freedom;
        float value;
    };

    void weigh();

    prb_list d_prbs;
    unsigned d_branches;
    std::optional<unsigned> d_revision;
    /// Ascending, with a mean of 1.
    std::vector<float> d_eigenvalues;
    std::vector<float> d_weights;
    float d_score_of_noise = 0;
    small_matrix d_analysis;
    small_matrix d_synthesis;
    small_matrix d_weighted;
    prb_values d_components;
    std::vector<known_threshold> d_thresholds;
};

} // namespace gr::nru::pucch
