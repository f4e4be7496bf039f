#include "common/draw.h"
#include "trial/clean_link.h"
#include "trial/random_trial.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace gr::nru::test {
namespace {

using nlohmann::json;

trial_config read(const json& keys)
{
    RC_LOG() << keys.dump() << '\n';
    return read_trial(document::parse(keys.dump(), "trial"));
}

/// It opens a period of every UE, since a later repetition of a PUSCH need not decode by itself.
slot_index draw_first_slot() { return one_in(2) ? 12 * draw(0, max_slot / 12 - 1) : 0; }

RC_GTEST_PROP(random_trial, decodes_without_an_error_and_never_clips, ())
{
    constexpr unsigned slots = 8;
    const trial_config trial = read(draw_trial());
    const link_outcome outcome = run_clean_link(trial, draw_first_slot(), slots);
    RC_ASSERT(outcome.samples == slots * trial.carrier.samples_per_slot());
    RC_ASSERT(outcome.peak <= 1.0F);
    RC_ASSERT(outcome.unscored == 0U);

    score total;
    for (const score& each : outcome.scores) {
        RC_LOG() << to_json(each) << '\n';
        total += each;
    }
    for (const std::string name : { "lost", "block_errors", "false_alarms", "false_srs",
                                    "acks_missed", "nacks_to_ack", "uci_errors", "cg_uci_errors" })
        RC_ASSERT(total[name] == 0U);
    // A trial of negative requests alone sends nothing, and does not count as a case.
    RC_PRE(total["sent"] > 0U);
}

/// Any key that the trial has, a default included, gets a value that suits some other key or none.
RC_GTEST_PROP(random_trial, with_wrong_values_is_refused_or_runs, ())
{
    const json valid = draw_trial();
    const json leaves = json::parse(read(valid).resolved).flatten();
    const std::vector<json> values = json::parse(
        R"([0, 1, 2, 3, 4, 7, 11, 12, 13, 14, 16, 275, 1706, 65535, -1, 0.5, 1e-300, 1e300,
        4294967296, 9223372036854775807, true, null, "", "nan", "none", "random", "beacon", "1", "semi_static", [], [0, 0], [1, 0], {}])");

    json changed = valid;
    for (unsigned changes = draw(1, 2); changes > 0; --changes) {
        const auto leaf = std::next(leaves.begin(), draw(0, leaves.size() - 1));
        changed[json::json_pointer(leaf.key())] = draw_from(values);
    }
    std::optional<trial_config> trial;
    try {
        trial = read(changed);
    } catch (const bad_input& refusal) {
        RC_ASSERT(std::string(refusal.what()).rfind("trial:", 0) == 0U);
        return;
    }
    const link_outcome outcome = run_clean_link(*trial, draw_first_slot(), 2);
    RC_ASSERT(std::isfinite(outcome.peak));
    RC_ASSERT(outcome.unscored == 0U);
}

} // namespace
} // namespace gr::nru::test
