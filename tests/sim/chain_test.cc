#include "trials.h"

#include "carrier/ofdm.h"
#include "channel/sample_channel.h"
#include "common/checks.h"
#include "sim/chain.h"
#include "support/vector_math.h"
#include "trial/environment.h"
#include "trial/synthesiser.h"

namespace gr::nru::sim {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

constexpr auto pusch_ue = "rnti: 1, pusch: {interlaces: [0], mcs: 20}";

/// A trial of one UE on samples, with none of this layer's code.
class time_domain_chain
{
public:
    explicit time_domain_chain(const trial_config& trial)
        : d_trial(trial), d_length(trial.carrier.samples_per_slot()),
          d_channel(trial.carrier,
                    trial.channel,
                    trial.seed,
                    { trial.ues[0].rnti },
                    std::pow(element_amplitude(trial), 2)),
          d_interferers(make_interference(trial)), d_demodulator(trial.carrier),
          d_grid(trial.carrier, 2), d_receiver(trial, 2, 0), d_scorer(trial, 0),
          d_samples(2 * d_length)
    {
    }

    score run(slot_index slots)
    {
        synthesiser(d_trial, 0).write(slots, [this](const cfloat* samples, std::size_t count) {
            while (count > 0) {
                const std::size_t taken = d_channel.push(&samples, count);
                samples += taken;
                count -= taken;
                drain();
            }
        });
        d_channel.finish();
        drain();
        return d_scorer.scores()[0];
    }

private:
    void drain()
    {
        for (;; d_filled = 0) {
            cfloat* const antennas[] = { &d_samples[d_filled], &d_samples[d_length + d_filled] };
            d_filled += d_channel.pull(antennas, d_length - d_filled);
            if (d_filled < d_length)
                return;
            receive();
        }
    }

    void receive()
    {
        for (const unsigned antenna : { 0, 1 }) {
            cfloat* samples = &d_samples[antenna * d_length];
            if (d_gain != 1)
                scale(samples, d_gain, d_length, samples);
            d_interferers.add_at_gnb(antenna, d_slot * d_length, d_length, samples);
            d_demodulator.demodulate_slot(samples, d_slot, d_grid, antenna);
        }
        d_receiver.receive(d_grid.view(), { d_slot++ },
                           [this](const occasion_result& result) { d_scorer.add(result); });
    }

    const trial_config& d_trial;
    unsigned d_length;
    float d_gain = receive_gain(d_trial);
    channel::sample_channel d_channel;
    interference::generator d_interferers;
    ofdm_demodulator d_demodulator;
    resource_grid d_grid;
    gnb_receiver d_receiver;
    scorer d_scorer;
    aligned_vector<cfloat> d_samples;
    std::size_t d_filled = 0;
    slot_index d_slot = 0;
};

/// Both chains have the same payloads, fading and bursts, but their own noise.
void expect_agreement(const trial_config& trial, slot_index slots = 600)
{
    chain on_grid(trial, 0);
    on_grid.run(slots);
    const score grid = on_grid.scores()[0];
    const score samples = time_domain_chain(trial).run(slots);

    ASSERT_EQ(grid["sent"], slots);
    ASSERT_EQ(samples["sent"], slots);
    const double errors = samples["block_errors"];
    EXPECT_GT(errors, 0.1 * slots);
    EXPECT_LT(errors, 0.6 * slots);
    EXPECT_NEAR(grid["block_errors"], errors, 2 * std::sqrt(errors));
}

TEST(shortcut, agrees_with_samples_for_each_pucch_format)
{
    const double snr_db[] = { -12, -23, -4, -16 };
    for (unsigned format = 0; format < 4; ++format) {
        SCOPED_TRACE(format);
        expect_agreement(trial_with(interlaced_ues[format], snr_db[format]));
    }
}

TEST(shortcut, agrees_with_samples_for_the_pusch)
{
    expect_agreement(trial_with(pusch_ue, 10, { "harq_loop=open" }), 300);
}

TEST(shortcut, agrees_with_samples_at_the_largest_offsets)
{
    for (const char* offset : { "channel.timing_offset_us=1.28", "channel.timing_offset_us=-1.28" })
        expect_agreement(trial_with(interlaced_ues[2], -4,
                                    { "channel.model=tdlc300", offset, "channel.cfo_hz=1200" }));
}

TEST(shortcut, agrees_with_samples_under_a_hidden_interferer)
{
    // Near the noise, where the result depends on the power.
    const std::string wifi = "channel.interference=[{load: 0.7, power_dbm: -84, hidden: true}]";
    expect_agreement(trial_with(interlaced_ues[2], -1, { wifi }));
    expect_agreement(trial_with(pusch_ue, 16, { wifi, "harq_loop=open" }), 300);
}

TEST(shortcut, agrees_with_samples_beside_a_strong_interferer)
{
    const std::vector<std::string> wide = { "carrier.bandwidth_mhz=40", "harq_loop=open" };
    auto beside = wide;
    beside.emplace_back("channel.interference=[{load: 0.9, power_dbm: -48, rb_sets: [1]}]");
    expect_agreement(trial_with(pusch_ue, 16, beside), 300);
    EXPECT_LT(rate(run_batch(trial_with(pusch_ue, 16, wide), 0, 300)[0], "bler"), 0.05);
}

TEST(shortcut, refuses_what_it_cannot_model)
{
    const std::pair<const char*, const char*> cases[] = {
        { "sync.mode=blind", "sync.mode" },
        { "sync.mode=beacon", "sync.mode" },
        { "channel.timing_offset_us=-1.4", "beyond 1.29 us" },
        { "channel.cfo_hz=1300", "beyond 1200 Hz" },
        { "channel.interference=[{recording: wifi.sigmf-data}]", "a recorded interferer" },
    };
    for (const auto& each : cases)
        EXPECT_THAT(test::refusal([&] { trial_with(interlaced_ues[2], 0, { each.first }); }),
                    AllOf(HasSubstr("trial.yaml"), HasSubstr(each.second), HasSubstr("nru run")));
}

TEST(batch, closes_the_loop_and_redraws_the_fading_unless_told_otherwise)
{
    const trial_config usual = trial_with(pusch_ue, 0);
    EXPECT_TRUE(usual.is_closed_loop());
    EXPECT_TRUE(usual.channel.redraw_each_slot);
    const trial_config told =
        trial_with(pusch_ue, 0, { "harq_loop=open", "channel.fading=continuous" });
    EXPECT_FALSE(told.is_closed_loop());
    EXPECT_FALSE(told.channel.redraw_each_slot);
}

TEST(batch, resends_only_what_failed_in_a_closed_loop)
{
    const std::string twice = "ues[0].pusch.max_transmissions=2";
    const auto throughput = [](const std::vector<std::string>& overrides) {
        return rate(run_batch(trial_with(pusch_ue, 30, overrides), 0, 160)[0], "throughput");
    };
    EXPECT_GT(throughput({ twice }), 0.98);
    EXPECT_NEAR(throughput({ twice, "harq_loop=open" }), 0.5, 0.05);
}

TEST(batch, depends_on_its_number_but_draws_alike_at_every_snr)
{
    const auto at = [](double snr_db, unsigned number) {
        return run_batch(trial_with(interlaced_ues[2], snr_db), number, 500)[0];
    };
    EXPECT_EQ(at(-3, 0).counts, at(-3, 0).counts);
    EXPECT_NE(at(-3, 0)["acks_sent"], at(-3, 1)["acks_sent"]);
    EXPECT_EQ(at(-3, 0)["acks_sent"], at(5, 0)["acks_sent"]);
}

TEST(batch, counts_the_trials_of_the_rarest_ue_and_no_warm_up)
{
    const auto scores =
        run_batch(trial_with(fmt::format("{}}}, {{{}", interlaced_ues[0], interlaced_ues[2]), 20,
                             { "ues[1].rnti=2", "ues[1].pucch.interlaces=[1]",
                               "ues[1].pucch.period_slots=5", "ues[1].pucch.offset_slots=3" }),
                  0, 40);
    EXPECT_EQ(scores[0]["occasions"], 200);
    EXPECT_EQ(scores[1]["occasions"], 40);
    EXPECT_EQ(scores[0]["block_errors"] + scores[1]["block_errors"], 0);
}

TEST(batch, changes_the_profile_at_a_counted_slot)
{
    const trial_config trial =
        trial_with(interlaced_ues[2], -2,
                   { "channel.model=awgn", "channel.then={slot: 1500, model: tdla30}" });
    EXPECT_EQ(batch_trials(trial), 3000);
    EXPECT_LT(run_batch(trial, 0, 1500)[0]["block_errors"], 5);
    EXPECT_GT(run_batch(trial, 0, 3000)[0]["block_errors"], 50);
}

TEST(batch, blocks_as_often_as_the_closed_form_says)
{
    const trial_config trial =
        trial_with(interlaced_ues[2], 20,
                   { "carrier.bandwidth_mhz=40", "ues[0].pucch.rb_sets=[0, 1]", "lbt.type=2a",
                     "lbt.continue_bursts=false",
                     "channel.interference=[{load: 0.5, burst_us: 200, rb_sets: [0, 1]}]" });
    const score counted = run_batch(trial, 0, 4000)[0];
    const double clear =
        interference::access_probability(trial.interference, trial.lbt, trial.carrier, { 0, 1 })
            .value();
    EXPECT_NEAR(rate(counted, "lbt_blocked"), 1 - clear, 0.025);
    EXPECT_EQ(counted["silent"], counted["withheld"]);
}

TEST(batch, keeps_a_live_codebook_in_step_through_blocked_slots)
{
    const score counted =
        run_batch(trial_with("rnti: 1, uci: {harq: {}},"
                             " pucch: {format: 2, symbols: 2, interlaces: [0], period_slots: 4}",
                             25, { "lbt.type=2a", "channel.interference=[{load: 0.3}]" }),
                  0, 500)[0];
    EXPECT_GT(counted["withheld"], 100);
    EXPECT_EQ(counted["codebooks_withheld"], counted["withheld"]);
    EXPECT_GT(counted["delivered_packets"], 500);
    EXPECT_LT(rate(counted, "bler"), 0.03);
}

} // namespace
} // namespace gr::nru::sim
