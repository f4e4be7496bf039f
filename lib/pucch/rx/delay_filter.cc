#include "pucch/rx/delay_filter.h"

#include "pucch/rx/threshold.h"

#include <Eigen/Eigenvalues>

namespace gr::nru::pucch {
namespace {

/// Every format meets its error target with about this energy over the noise, on average and over
/// all branches together.
constexpr float design_energy = 64;

/// The share of the power that is expected at any delay, whatever has been learnt.
constexpr float open_mind = 0.01;

constexpr std::size_t max_known_thresholds = 64;

} // namespace

delay_filter::delay_filter(prb_list prbs, unsigned branches)
    : d_prbs(std::move(prbs)), d_branches(branches), d_eigenvalues(d_prbs.size(), 1),
      d_weights(d_prbs.size()), d_analysis(d_prbs.size()), d_synthesis(d_prbs.size()),
      d_weighted(d_prbs.size())
{
    for (unsigned i = 0; i < d_prbs.size(); ++i)
        d_analysis(i, i) = d_synthesis(i, i) = 1;
    weigh();
}

float delay_filter::design_snr() const { return design_energy / (d_branches * d_prbs.size()); }

void delay_filter::follow(const channel_statistics& statistics)
{
    const unsigned size = d_prbs.size();
    if (d_revision == statistics.revision() || size == 1)
        return;
    d_revision = statistics.revision();

    using matrix = Eigen::Matrix<cfloat, Eigen::Dynamic, Eigen::Dynamic, 0, max_width, max_width>;
    matrix covariance = matrix::Zero(size, size);
    for (unsigned high = 0; high < size; ++high)
        for (unsigned low = 0; low <= high; ++low) {
            const unsigned distance = d_prbs[high] - d_prbs[low];
            const bool seen = low > 0 && distance == unsigned(d_prbs[high - 1] - d_prbs[low - 1]);
            covariance(high, low) =
                seen ? covariance(high - 1, low - 1) : statistics.correlation(distance);
        }
    const Eigen::SelfAdjointEigenSolver<matrix> solver(covariance);

    // Measured correlations need not make a covariance: some eigenvalues come out negative.
    const float positive_mean = solver.eigenvalues().cwiseMax(0.0F).mean();
    for (unsigned i = 0; i < size; ++i) {
        d_eigenvalues[i] =
            (1 - open_mind) * std::max(solver.eigenvalues()[i], 0.0F) / positive_mean + open_mind;
        for (unsigned prb = 0; prb < size; ++prb) {
            d_synthesis(prb, i) = solver.eigenvectors()(prb, i);
            d_analysis(i, prb) = std::conj(d_synthesis(prb, i));
        }
    }
    weigh();
}

void delay_filter::weigh()
{
    d_score_of_noise = 0;
    for (unsigned i = 0; i < d_prbs.size(); ++i) {
        const float snr = d_eigenvalues[i] * design_snr();
        d_weights[i] = snr / (1 + snr);
        d_score_of_noise += d_branches * d_weights[i];
        for (unsigned prb = 0; prb < d_prbs.size(); ++prb)
            d_weighted(i, prb) = std::sqrt(d_weights[i]) * d_analysis(i, prb);
    }
    d_thresholds.clear();
}

float delay_filter::threshold(double probability, unsigned freedom)
{
    for (const auto& known : d_thresholds)
        if (known.probability == probability && known.freedom == freedom)
            return known.value;
    if (d_thresholds.size() == max_known_thresholds)
        d_thresholds.clear();
    const float value = detection_threshold(d_weights, d_branches, freedom, probability);
    d_thresholds.push_back({ probability, freedom, value });
    return value;
}

float delay_filter::smooth(const prb_values& levels, float snr, prb_values& estimate)
{
    const unsigned size = d_prbs.size();
    d_analysis.apply(levels.data(), d_branches, d_components.data());
    float kept = 0;
    for (unsigned i = 0; i < size; ++i) {
        const float weight = 1 - 1 / (1 + d_eigenvalues[i] * snr);
        kept += weight;
        for (unsigned branch = 0; branch < d_branches; ++branch)
            d_components[branch * size + i] *= weight;
    }
    d_synthesis.apply(d_components.data(), d_branches, estimate.data());
    return kept / size;
}

} // namespace gr::nru::pucch
