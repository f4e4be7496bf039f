#include "pucch/receiver.h"

#include "carrier/ofdm.h"
#include "channel/noise.h"
#include "channel/sample_channel.h"
#include "common/checks.h"
#include "common/files.h"
#include "pucch/link.h"
#include "pucch/vectors.h"
#include "support/vector_math.h"

#include <fmt/core.h>

namespace gr::nru::pucch {
namespace {

using channel::model;
using testing::Each;
using testing::Le;

const carrier narrow = make_carrier(30, 20);

config ue(const std::string& keys,
          unsigned bits,
          unsigned rnti = 1,
          const carrier& carrier = narrow,
          bool sr = false)
{
    return fixed_size(resource_from("{" + keys + "}", carrier), bits, sr, rnti);
}

/// The interlaced tests of TS 38.104, with the SNR at which each is to miss at most 1 %.
struct reference_case {
    const char* keys;
    unsigned bits;
    double target_db;
};

const reference_case reference_cases[] = { { "format: 0, symbols: 1, interlaces: [0]", 1, -5.8 },
                                           { "format: 1, symbols: 14, interlaces: [0]", 2, -16.6 },
                                           { "format: 2, symbols: 1, interlaces: [0]", 22, 1 },
                                           { "format: 3, symbols: 4, interlaces: [0]", 4, -10.2 } };

void decode_vectors(const std::filesystem::path& path)
{
    for (const auto& line : test::read_json_lines(path)) {
        SCOPED_TRACE(line["id"]);
        const vector_case sent(line);
        for (const unsigned antennas : { 1, 4 }) {
            resource_grid grid(sent.carrier, antennas);
            test::fill_with_noise(grid, 0, symbols_per_slot, antennas == 1 ? 0 : 0.1, 1, 0);
            for (unsigned antenna = 0; antenna < antennas; ++antenna)
                add_scaled(sent.grid.symbol(0, 0), phasor(0.3 * (antenna + 1)),
                           symbols_per_slot * grid.subcarriers(), grid.symbol(antenna, 0));
            result got;
            receiver(sent.carrier, { sent.config }, antennas, 1e-3)
                .receive(grid.view(), sent.slot, { { 0, sent.config.min_bits, &got } });
            EXPECT_EQ(got.status,
                      sent.message.is_empty() ? reception_status::dtx : reception_status::ok);
            EXPECT_EQ(to_text(got.message.bits), to_text(sent.message.bits));
            EXPECT_EQ(got.message.sr, sent.message.sr);
        }
    }
}

TEST(receiver, decodes_the_interlaced_vectors_on_every_instruction_set)
{
    test::on_every_instruction_set(
        [] { decode_vectors(test::source_path("tests/data/pucch_interlaced.jsonl")); });
}

TEST(receiver, decodes_the_outside_contiguous_vectors)
{
    const auto path = test::shared_path("vectors/pucch_contiguous.jsonl");
    SKIP_WITHOUT(path);
    decode_vectors(path);
}

class each_format : public testing::TestWithParam<reference_case>
{
protected:
    test_link link_through(const channel::config& channel, const carrier& carrier = narrow) const
    {
        return { carrier, { ue(GetParam().keys, GetParam().bits, 1, carrier) }, channel };
    }

    double target_db() const { return GetParam().target_db; }
};

TEST_P(each_format, meets_its_target_and_its_false_alarm_rate)
{
    auto link = link_through(channel_of(model::tdla30, target_db()));
    EXPECT_LT(link.error_rates(4000)[0], 0.0115);
    link.amplitudes = { test_link::silent };
    EXPECT_NEAR(link.error_rates(3000)[0], test_link::false_alarm, 0.005);
}

TEST_P(each_format, holds_up_with_half_a_prefix_of_delay_an_offset_and_doppler)
{
    const carrier carrier = make_carrier(15, 20);
    for (const double sign : { -1, 1 }) {
        auto channel =
            channel_of(sign > 0 ? model::tdlb100 : model::tdlc300, target_db() + 2, 2, 100);
        channel.timing_offset_us = sign * 2.34;
        channel.cfo_hz = sign * 500;
        EXPECT_LT(link_through(channel, carrier).error_rates(600)[0], 0.02) << sign;
    }
}

TEST_P(each_format, recovers_when_the_delay_profile_changes)
{
    auto channel = channel_of(model::awgn, target_db() + 3);
    channel.then = { 600, model::tdlc300 };
    auto link = link_through(channel);
    link.error_rates(600);
    EXPECT_LT(link.error_rates(100)[0], 0.1);
    EXPECT_LT(link.error_rates(500)[0], 0.01);
}

TEST_P(each_format, noise_that_the_antennas_share_raises_no_more_alarms)
{
    auto link = link_through(channel_of(model::awgn, 0, 4));
    link.amplitudes = { test_link::silent };
    unsigned alarms = 0;
    for (slot_index slot = 0; slot < 1000; ++slot) {
        link.transmit(slot);
        for (unsigned antenna = 1; antenna < 4; ++antenna)
            add_scaled(link.grid.symbol(0, 0), 5.0F * phasor(0.2 * antenna),
                       symbols_per_slot * narrow.subcarriers(), link.grid.symbol(antenna, 0));
        link.receive(link.grid, slot);
        alarms += !link.is_right(0);
    }
    EXPECT_LT(alarms, 25);
}

TEST_P(each_format, measures_snr_timing_and_frequency_from_the_first_slot)
{
    auto channel = channel_of(model::awgn, 25);
    channel.timing_offset_us = -0.9;
    channel.cfo_hz = 400;
    auto clean = link_through(channel_of(model::awgn, std::nullopt));
    clean.transmit(0);
    std::vector<cfloat> samples(narrow.samples_per_slot()), first(samples), second(samples);
    ofdm_modulator(narrow).modulate_slot(clean.grid, 0, samples.data());

    channel::sample_channel air(narrow, channel, 1, { 0 }, 1);
    const cfloat* in = samples.data();
    cfloat* out[] = { first.data(), second.data() };
    ASSERT_EQ(air.push(&in, samples.size()), samples.size());
    air.finish();
    air.pull(out, samples.size());
    resource_grid grid(narrow, 2);
    for (unsigned antenna = 0; antenna < 2; ++antenna)
        ofdm_demodulator(narrow).demodulate_slot(out[antenna], 0, grid, antenna);

    clean.receive(grid, 0);
    ASSERT_TRUE(clean.is_right(0));
    const measurements measured = *clean.results[0].measured;
    EXPECT_NEAR(measured.snr_db, 25, 1.5);
    EXPECT_NEAR(measured.timing_us, -0.9, 0.01);
    EXPECT_NEAR(*measured.cfo_hz, 400,
                std::string(GetParam().keys).find("symbols: 1,") == std::string::npos ? 15 : 200);
}

TEST_P(each_format, silence_is_dtx_and_nan_is_lost_and_scale_does_not_matter)
{
    auto link = link_through(channel_of(model::tdla30, 15));
    const unsigned count = 2 * symbols_per_slot * narrow.subcarriers();
    for (const float factor : { 0.0F, 1e-9F, NAN, 1e9F }) {
        link.grid.clear();
        link.transmit(0);
        scale(link.grid.symbol(0, 0), factor, count, link.grid.symbol(0, 0));
        link.receive(link.grid, 0);
        EXPECT_EQ(link.results[0].status, factor == 0  ? reception_status::dtx
                                          : factor > 0 ? reception_status::ok
                                                       : reception_status::lost);
    }
}

TEST_P(each_format, finds_the_rb_set_at_the_same_false_alarm_rate)
{
    const carrier wide = make_carrier(30, 80);
    test_link link(
        wide,
        { ue(GetParam().keys + std::string(", rb_sets: [2, 0, 3, 1]"), GetParam().bits, 1, wide) },
        channel_of(model::tdla30, target_db() + 8));
    for (slot_index slot = 0; slot < 50; ++slot) {
        link.transmit(slot);
        link.receive(link.grid, slot);
        EXPECT_TRUE(link.is_right(0));
        EXPECT_EQ(link.results[0].rb_set, link.rb_set);
    }
    link.amplitudes = { test_link::silent };
    EXPECT_LT(link.error_rates(1000)[0], 0.02);
}

INSTANTIATE_TEST_SUITE_P(interlaced,
                         each_format,
                         testing::ValuesIn(reference_cases),
                         [](const auto& info) { return "format" + std::to_string(info.index); });

/// Ways to share an interlace. UE i takes the value i, or i * step, of the last key.
struct shared_case {
    const char* keys;
    unsigned bits;
    unsigned ues;
    double snr_db;
    unsigned step = 1;
};

std::vector<config> sharers(const shared_case& shared, unsigned count)
{
    std::vector<config> ues;
    for (unsigned i = 0; i < count; ++i)
        ues.push_back(ue(fmt::format("{}: {}", shared.keys, i * shared.step), shared.bits, i + 1));
    return ues;
}

const shared_case shared_cases[] = {
    { "format: 0, symbols: 1, interlaces: [0], initial_cyclic_shift", 1, 6, 5 },
    { "format: 0, symbols: 2, interlaces: [1], initial_cyclic_shift", 2, 3, 5 },
    { "format: 1, symbols: 14, interlaces: [0], initial_cyclic_shift", 2, 12, -5 },
    { "format: 1, symbols: 14, interlaces: [0], time_domain_occ", 2, 7, -5 },
    { "format: 2, symbols: 2, interlaces: [0], occ_length: 4, occ_index", 8, 4, 8 },
    { "format: 2, symbols: 2, interlaces: [0], occ_length: 2, occ_index", 22, 2, 8 },
    { "format: 3, symbols: 8, interlaces: [0], occ_length: 4, occ_index", 6, 4, 3 },
    { "format: 3, symbols: 14, interlaces: [0], occ_length: 4, occ_index", 40, 4, 3 },
    { "format: 0, symbols: 2, starting_prb: 3, initial_cyclic_shift", 1, 6, 22 },
    { "format: 4, symbols: 14, starting_prb: 3, occ_length: 4, occ_index", 16, 4, 22 },
};

TEST(receiver, decodes_a_fully_shared_resource)
{
    for (const auto& shared : shared_cases) {
        SCOPED_TRACE(shared.keys);
        const auto ues = sharers(shared, shared.ues);
        EXPECT_THAT(
            test_link(narrow, ues, channel_of(model::tdla30, shared.snr_db)).error_rates(100),
            Each(Le(0.011)));
        auto late = channel_of(model::awgn, std::nullopt, 1);
        late.timing_offset_us = 0.2;
        EXPECT_THAT(test_link(narrow, ues, late).error_rates(10), Each(0));
    }
}

TEST(receiver, a_stronger_neighbour_neither_masks_a_ue_nor_stands_in_for_it)
{
    for (const auto& shared : shared_cases) {
        for (const double extra_db : { 0, 8, 25 }) {
            SCOPED_TRACE(fmt::format("{} at +{} dB", shared.keys, extra_db));
            test_link link(narrow, sharers(shared, 2),
                           channel_of(model::tdla30, shared.snr_db + extra_db));
            link.amplitudes = { 1, std::sqrt(10.0F) };
            EXPECT_THAT(link.error_rates(100), Each(Le(0.021)));
            link.amplitudes[0] = test_link::silent;
            EXPECT_THAT(link.error_rates(300), Each(Le(0.027)));
        }
    }
}

TEST(receiver, detects_the_pools_of_24_and_48_sequences_jointly)
{
    for (const unsigned count : { 6, 12 }) {
        std::vector<config> ues;
        for (unsigned i = 0; i < count; ++i)
            ues.push_back(ue(fmt::format("format: 0, symbols: 1, interlaces: [1], "
                                         "initial_cyclic_shift: {}, cycling_interval: {}",
                                         i % 6, i < 6 ? "[1, 11]" : "[5, 7]"),
                             2, i + 1));
        SCOPED_TRACE(count);
        EXPECT_THAT(test_link(narrow, ues, channel_of(model::awgn, 20, 1)).error_rates(100),
                    Each(Le(0.011)));
        test_link faded(narrow, ues, channel_of(model::tdla30, 15));
        EXPECT_THAT(faded.error_rates(200), Each(Le(0.021)));
        faded.amplitudes[2] = test_link::silent;
        EXPECT_THAT(faded.error_rates(200), Each(Le(count == 6 ? 0.021 : 0.06)));
    }
}

TEST(receiver, tells_format_1_ues_apart_by_their_interval)
{
    std::vector<config> ues;
    for (const unsigned interval : { 1, 5, 7, 11 })
        for (const unsigned shift : { 0, 1, 2 })
            ues.push_back(ue(fmt::format("format: 1, symbols: 4, interlaces: [0], "
                                         "initial_cyclic_shift: {}, cycling_interval: {}",
                                         shift, interval),
                             2, ues.size() + 1));
    EXPECT_THAT(test_link(narrow, ues, channel_of(model::tdla30, 10)).error_rates(100),
                Each(Le(0.021)));
}

TEST(receiver, reads_scheduling_requests_in_every_form)
{
    config moving = ue("format: 1, symbols: 6, interlaces: [2]", 2, 3, narrow, true);
    moving.sr_resource =
        resource_from("{format: 1, symbols: 6, interlaces: [2], initial_cyclic_shift: 1}", narrow);
    const std::vector<config> ues = {
        ue("format: 1, symbols: 14, interlaces: [0]", 0, 1, narrow, true),
        ue("format: 0, symbols: 1, interlaces: [1]", 2, 2, narrow, true), moving,
        ue("format: 3, symbols: 9, interlaces: [3], second_hop_interlace: 4, pi2_bpsk: true", 11, 4,
           narrow, true)
    };
    EXPECT_THAT(test_link(narrow, ues, channel_of(model::tdla30, std::nullopt)).error_rates(200),
                Each(0));
}

} // namespace
} // namespace gr::nru::pucch
