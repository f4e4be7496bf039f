#include "common/checks.h"
#include "common/files.h"
#include "harq/config_reader.h"
#include "study/output.h"

namespace gr::nru::study {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Optional;
using testing::StartsWith;

/// The comparison's own keys start on line 11.
constexpr auto head = R"(title: T
trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {snr_db: -14}
  ues:
    - rnti: 1
      pucch: {format: 0, symbols: 1, interlaces: [1]}
      uci: {bits: 1}
comparisons:
  - title: C
)";

config read(const std::vector<std::string>& keys, const std::vector<std::string>& overrides = {})
{
    return read_study(
        document::parse(fmt::format("{}    {}\n", head, fmt::join(keys, "\n    ")), "s.yaml"),
        overrides);
}

std::string refusal_of(const std::vector<std::string>& keys,
                       const std::vector<std::string>& overrides = {})
{
    return test::refusal([&] { read(keys, overrides); });
}

std::vector<outcome> run(const std::vector<std::string>& keys, unsigned threads = 1)
{
    return measure(read(keys).comparisons.front(), threads);
}

config ready_made(const std::string& name)
{
    return read_study(document::load(test::source_path("examples/studies/" + name + ".yaml")));
}

TEST(study_file, changes_apply_from_the_trial_to_the_sweep)
{
    const comparison read_back =
        read({ "measure: bler", "set: {seed: 2, carrier.cell_id: 2, slots: 2, gain_db: 2}",
               "variants: {a: {}, b: {slots: 4, gain_db: 4}}", "sweep: {gain_db: '5:1:6'}" },
             { "carrier.cell_id=3", "slots=3" })
            .comparisons.front();
    const trial_config& last = read_back.variants.at(1).trials.at(1);
    EXPECT_EQ(last.seed, 2);
    EXPECT_EQ(last.carrier.cell_id, 3);
    EXPECT_EQ(last.slots, 4);
    EXPECT_EQ(last.gain_db, 6);
    EXPECT_EQ(read_back.variants[0].trials[0].slots, 3);
}

TEST(study_file, a_fault_in_a_trial_names_the_line_that_set_it)
{
    EXPECT_EQ(
        refusal_of({ "measure: bler", "variants:", "  a: {}", "  b: {ues.*.pucch.format: 7}" }),
        "s.yaml:14: ues[0].pucch.format: 7 is not allowed; expected a whole number in 0..4 "
        "(variant \"b\" of \"C\")");
    EXPECT_THAT(refusal_of({ "measure: bler", "set: {ues.0.pucch.format: 1}" }),
                StartsWith("s.yaml:7: ues[0].pucch.symbols: 1 is not allowed"));
    EXPECT_THAT(refusal_of({ "measure: bler", "set:", "  lbt:", "    type: 2a", "    lead: 1" }),
                StartsWith("s.yaml:15: lbt.lead: unknown key"));
    EXPECT_THAT(refusal_of({ "measure: bler", "sweep: {channel.antennas: [1, 3]}" }),
                StartsWith("s.yaml:12: channel.antennas: 3 is not allowed"));
    EXPECT_THAT(refusal_of({ "measure: bler", "set: {ues.1.rnti: 2}" }),
                StartsWith("s.yaml:12: ues.1.rnti=2: the list has no element"));
    EXPECT_THAT(refusal_of({ "measure: bler", "set: {channel.cfo_hz: 9000}" }),
                StartsWith("s.yaml:12: channel.cfo_hz: a simulation"));
    EXPECT_THAT(refusal_of({ "measure: bler" }, { "channel.antennas=3" }),
                StartsWith("--set channel.antennas: 3 is not allowed"));
}

TEST(study_file, refuses_what_it_cannot_measure)
{
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
        { { "measure: [papr]" }, "s.yaml:11: comparisons[0].measure: \"papr\" is not a figure" },
        { { "measure: [blr]" }, "did you mean bler?" },
        { { "measure: [throughput]" }, "\"throughput\" is not a figure of this trial" },
        { { "measure: [bler/sent]" }, "a ratio takes two counts" },
        { { "measure: [bler, BLER]" }, "bler is given twice" },
        { { "measure: required_snr_db" }, "comparisons[0].target: required_snr_db needs this key" },
        { { "measure: bler", "target: {bler: 0.1, ack_missed: 0.1}" }, "expected one rate" },
        { { "measure: bler", "rnti: 9" }, "s.yaml:12: comparisons[0].rnti: 9 is not in the trial" },
        { { "measure: bler", "channel: pusch" }, "rnti 1 has no pusch" },
        { { "measure: bler", "trails: 5" }, "did you mean trials?" },
        { { "measure: bler", "variants: [a, b]" }, "comparisons[0].variants: expected a map" },
        { { "measure: bler", "sweep: {seed: '3:1:1'}" }, "s.yaml:12: comparisons[0].sweep.seed:" },
        { { "measure: bler", "sweep: {seed: []}" }, "has no values" },
        { { "measure: bler", "sweep: {'a\"': [null]}" }, "expected a key of the trial" },
        { { "measure: bler", "sweep: {seed: '1:1:6000'}", "variants: {a: {}, b: {}}" },
          "at most 10000 points" },
        { { "measure: bler", "reference: {name: r, bler: [1, 2]}" }, "expected a list of 1" },
        { { "measure: min_squared_distance",
            "set: {ues.0.pucch.format: 1, ues.0.pucch.symbols: 4}" },
          "needs format 0" },
    };
    for (const auto& [keys, message] : cases)
        EXPECT_THAT(refusal_of(keys), HasSubstr(message));
}

TEST(study, variants_meet_the_same_draws_on_any_threads)
{
    const std::vector<std::string> keys = { "measure: [bler, block_errors/sent]", "trials: 500",
                                            "variants: {a: {}, b: {slots: 7}, c: {seed: 2}}" };
    const auto outcomes = run(keys);
    EXPECT_GT(outcomes[0].figures[0].value, 0.05);
    EXPECT_EQ(outcomes[0].figures[0].value, outcomes[0].figures[1].value);
    EXPECT_TRUE(outcomes[1].equals(outcomes[0]));
    EXPECT_FALSE(outcomes[2].equals(outcomes[0]));
    const auto threaded = run(keys, 7);
    for (unsigned i = 0; i < outcomes.size(); ++i)
        EXPECT_TRUE(threaded[i].equals(outcomes[i]));

    const std::string table = to_table(read(keys).comparisons[0], outcomes);
    EXPECT_THAT(table, HasSubstr("\"b\" changes no figure or count against \"a\""));
    EXPECT_THAT(table, testing::Not(HasSubstr("\"c\" changes")));
}

TEST(study, counts_are_of_one_ue_or_of_all)
{
    const std::string two = "set: {ues: [&a {rnti: 1, pucch: {format: 0, symbols: 1, interlaces: "
                            "[1]}, uci: {bits: 1}}, {<<: *a, rnti: 2, power_db: 20}], "
                            "ues.1.pucch.interlaces: [2]}";
    const auto counts = [&](const char* whose) {
        return run({ "measure: bler", "trials: 200", two, whose })[0].counts.value();
    };
    EXPECT_EQ(counts("")["sent"], 400);
    EXPECT_EQ(counts("rnti: 2")["block_errors"], 0);
    EXPECT_GT(counts("rnti: 1")["block_errors"], 0);
    EXPECT_EQ(counts("rnti: 1")["block_errors"], counts("")["block_errors"]);
}

TEST(study, the_required_snr_gives_the_target_rate_and_the_link_budget)
{
    const auto found =
        run({ "measure: [required_snr_db, max_coupling_loss_db]", "target: {bler: 0.1}",
              "trials: 4000", "ue_power_dbm: 17", "variants: {a: {}, b: {ues.0.power_db: -6}}" });
    const figure& snr = found[0].figures[0];
    EXPECT_NEAR(found[1].figures[0].value.value(), snr.value.value(), 0.01);
    // 17 dBm against -90 dBm in 20 MHz, of which 10 PRBs take 3.6 MHz.
    EXPECT_NEAR(found[0].figures[1].value.value(), 17 + 90 + 7.447 - *snr.value, 0.01);

    const auto check = run({ "measure: bler", "trials: 4000",
                             fmt::format("set: {{seed: 5, channel.snr_db: {}}}", *snr.value) });
    EXPECT_THAT(check[0].figures[0].value, Optional(DoubleNear(0.1, 0.025)));
}

TEST(study, a_target_that_no_snr_meets_has_no_figure)
{
    const auto found =
        run({ "measure: required_snr_db", "target: {lbt_blocked: 0.01}", "trials: 100",
              "set: {lbt.type: 2a, channel.interference: {load: 0.5}}" });
    EXPECT_EQ(found[0].figures[0].value, std::nullopt);
}

/// Two intervals that differ by d give the same shift on the PRBs n with n d = c modulo 12: at most
/// 2 of 10 for d = 10, and 5 for d = 6.
TEST(ready_made_studies, the_distances_of_the_cycling_codes_follow_from_their_shifts)
{
    const auto outcomes = measure(ready_made("cycling_codes").comparisons.front(), 1);
    const std::vector<double> shared_prbs = { 0, 2, 5, 5 };
    ASSERT_EQ(outcomes.size(), shared_prbs.size());
    for (unsigned i = 0; i < outcomes.size(); ++i)
        EXPECT_NEAR(outcomes[i].figures[0].value.value(), 2 * (1 - shared_prbs[i] / 10), 1e-4);
}

TEST(ready_made_studies, every_harq_variant_is_compared_with_its_default)
{
    const config study = ready_made("harq_variants");
    for (const auto& variant_switch : harq::variant_switches()) {
        const auto own =
            std::find_if(study.comparisons.begin(), study.comparisons.end(),
                         [&](const comparison& each) { return each.title == variant_switch.key; });
        ASSERT_NE(own, study.comparisons.end()) << variant_switch.key;
        ASSERT_EQ(own->variants.size(), variant_switch.values.size()) << variant_switch.key;
        for (unsigned i = 0; i < own->variants.size(); ++i) {
            EXPECT_EQ(own->variants[i].name, variant_switch.values[i]);
            const auto harq =
                nlohmann::json::parse(own->variants[i].trials[0].resolved)["ues"][0]["uci"]["harq"];
            const auto given = harq.value("variants", nlohmann::json::object());
            EXPECT_EQ(given.value(variant_switch.key, variant_switch.values[0]),
                      variant_switch.values[i]);
        }
    }
}

} // namespace
} // namespace gr::nru::study
