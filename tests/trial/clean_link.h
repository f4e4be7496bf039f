#pragma once

#include "carrier/ofdm.h"
#include "trial/gnb_receiver.h"
#include "trial/scorer.h"
#include "trial/synthesiser.h"

namespace gr::nru::test {

struct link_outcome {
    std::vector<score> scores;
    /// Results for occasions that the scorer does not know.
    unsigned unscored = 0;
    std::size_t samples = 0;
    /// The largest I or Q; NaN if any sample is.
    float peak = 0;
};

/// Synthesiser, OFDM, receiver and scorer, in an open loop and with no channel between them.
inline link_outcome run_clean_link(trial_config trial, slot_index first_slot, unsigned slots)
{
    trial.closed_loop = false;
    std::vector<cfloat> samples;
    synthesiser(trial, first_slot).write(slots, [&](const cfloat* made, std::size_t count) {
        samples.insert(samples.end(), made, made + count);
    });

    link_outcome outcome;
    outcome.samples = samples.size();
    for (const cfloat sample : samples)
        for (const float part : { sample.real(), sample.imag() })
            if (std::isnan(part) || std::abs(part) > outcome.peak)
                outcome.peak = std::abs(part);

    ofdm_demodulator demodulator(trial.carrier);
    resource_grid grid(trial.carrier);
    gnb_receiver receiver(trial, 1, first_slot);
    scorer scorer(trial, first_slot);
    const std::size_t length = trial.carrier.samples_per_slot();
    for (slot_index i = 0; i < samples.size() / length; ++i) {
        demodulator.demodulate_slot(&samples[i * length], first_slot + i, grid, 0);
        receiver.receive(grid.view(), { first_slot + i }, [&](const occasion_result& result) {
            outcome.unscored += !scorer.add(result);
        });
    }
    outcome.scores = scorer.scores();
    return outcome;
}

} // namespace gr::nru::test
