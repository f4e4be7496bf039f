#pragma once

#include "sim/crossing.h"
#include "study/study.h"

namespace gr::nru::study {

/// The UEs that the method looks at.
std::vector<const ue_config*> chosen_ues(const trial_config& trial, const method& how);
channel_kind chosen_channel(const ue_config& ue, const method& how);

/// The counts of those UEs, added up. What only a UE's other channel counts is among them.
score pool(const trial_config& trial, const method& how, const std::vector<score>& scores);

/// The measurements of one trial. Each is made when it is first asked for.
class probe
{
public:
    /// The trial and the method must outlive it.
    probe(const trial_config& trial, const method& how, unsigned threads);

    const trial_config& trial() const { return d_trial; }
    const method& how() const { return d_how; }

    const channel_summary& waveform();

    /// At the trial's own SNR.
    const score& counts();
    bool has_counts() const { return d_counts.has_value(); }

    /// The first UE's own SNR at which the target rate is met. Nothing if the search finds none.
    const std::optional<sim::crossing>& crossing();

    /// The least squared distance between two format 0 codewords of the UEs, in units of a
    /// codeword's energy: 2 if all are orthogonal. Nothing for a single codeword.
    std::optional<double> min_squared_distance() const;

private:
    score simulate(const trial_config& trial, std::uint64_t trials) const;

    const trial_config& d_trial;
    const method& d_how;
    unsigned d_threads;
    std::optional<channel_summary> d_waveform;
    std::optional<score> d_counts;
    bool d_has_searched = false;
    std::optional<sim::crossing> d_crossing;
};

} // namespace gr::nru::study
