#pragma once

#include "trial/config.h"
#include "trial/score.h"

namespace gr::nru::sim {

/// Reads a trial with a simulation's defaults: a closed HARQ loop, and fading that is drawn anew in
/// each slot. Throws bad_input, also for what the resource grid cannot model.
trial_config read_simulated_trial(document text, const std::vector<std::string>& overrides = {});

/// Lengths are counted in trials. One trial is a period of the rarest channel, so that it holds an
/// occasion for every UE.
slot_index slots_per_trial(const trial_config& trial);

/// The trials in a whole batch.
std::uint64_t batch_trials(const trial_config& trial);

/// Runs a fresh chain through a warm-up, and scores the trials after it. The result depends on the
/// arguments alone, and the draws on nothing but the seed and the number.
std::vector<score> run_batch(const trial_config& trial, std::uint64_t number, std::uint64_t trials);

/// A batch's counts as a JSON list, and back. Throws bad_input for other text.
std::string pack_scores(const std::vector<score>& scores);
std::vector<score> unpack_scores(std::string_view json);

} // namespace gr::nru::sim
