#include "pusch/link.h"

#include "carrier/ofdm.h"
#include "channel/sample_channel.h"
#include "common/checks.h"

#include <limits>

namespace gr::nru::pusch::test {
namespace {

using channel::model;
using status = reception_status;

const carrier cell = make_carrier(30, 20);

TEST(pusch_receiver, meets_ts_38_104_8_2_10_with_2_db_to_spare)
{
    for (const auto& [scs, snr_db] : { std::pair(15, 10.3), std::pair(30, 10.2) }) {
        link link(make_carrier(scs, 20), "interlaces: [0], max_transmissions: 4",
                  channel_of(model::tdla30, snr_db));
        EXPECT_GE(link.count(2000), 1400) << scs;
    }
}

TEST(pusch_receiver, meets_ts_38_104_8_2_11_with_2_db_to_spare)
{
    for (const auto& [scs, snr_db] : { std::pair(15, 2.6), std::pair(30, 2.7) }) {
        link link(
            make_carrier(scs, 20),
            "interlaces: [0], configured_grant: true, cot_sharing_bits: 11, cg_uci_beta_offset: 8",
            channel_of(model::tdla30, snr_db));
        EXPECT_GE(link.count(2000,
                             [&](const reception& result) {
                                 return result.cg_uci.bits == link.sent.cg_uci;
                             }),
                  1980)
            << scs;
    }
}

TEST(pusch_receiver, holds_in_long_fast_channels_with_offsets)
{
    for (const unsigned scs : { 15, 30 })
        for (const auto& [antennas, snr_db] :
             { std::pair(1, 20), std::pair(2, 15), std::pair(4, 11) })
            for (const auto& [profile, sign] :
                 { std::pair(model::tdlb100, -1), std::pair(model::tdlc300, 1) }) {
                channel::config air = channel_of(profile, snr_db, antennas, 100);
                air.cfo_hz = sign * 500;
                air.timing_offset_us = sign * 35.0 / scs;
                EXPECT_GE(link(make_carrier(scs, 20), "interlaces: [0]", air).count(60), 54)
                    << scs << " " << antennas;
            }
}

TEST(pusch_receiver, holds_on_samples_where_offsets_cause_leakage)
{
    constexpr unsigned slots = 12;
    channel::config air = channel_of(model::tdlb100, 22, 1, 100);
    air.cfo_hz = 500;
    air.timing_offset_us = 1.17;
    link link(cell, "interlaces: [0], mcs: 16", air);
    channel::sample_channel path(cell, air, 1, { 0 }, 1);
    ofdm_modulator ofdm(cell);
    std::vector<cfloat> in(slots * cell.samples_per_slot()), out(in.size());
    for (slot_index slot = 0; slot < slots; ++slot) {
        link.ue.modulate(slot, {}, link.sent, 0, link.on_air);
        link.grid.clear();
        map_burst(link.on_air.where, link.on_air.values.data(), 1, link.grid.symbol(0, 0),
                  cell.subcarriers());
        ofdm.modulate_slot(link.grid, slot, &in[slot * cell.samples_per_slot()]);
    }
    for (std::size_t taken = 0, given = 0; given < out.size();) {
        const cfloat* const input = in.data() + taken;
        cfloat* const output = out.data() + given;
        taken += path.push(&input, in.size() - taken);
        if (taken == in.size())
            path.finish();
        given += path.pull(&output, out.size() - given);
    }
    for (slot_index slot = 0; slot < slots; ++slot) {
        ofdm_demodulator(cell).demodulate_slot(&out[slot * cell.samples_per_slot()], slot,
                                               link.grid, 0);
        EXPECT_EQ(link.gnb.receive(slot, link.grid.view(), {}, 0).status, status::ok) << slot;
    }
}

TEST(pusch_receiver, measures_snr_timing_and_offset)
{
    channel::config air = channel_of(model::awgn, 14);
    air.cfo_hz = -500;
    air.timing_offset_us = 0.8;
    // With one DM-RS symbol the offset shows only in the data.
    for (const std::string keys : { "", "dmrs_additional_position: 0",
                                    "dmrs_additional_position: 3", "transform_precoding: true" }) {
        link link(cell, "interlaces: [0], " + keys, air);
        EXPECT_EQ(link.count(10), 10) << keys;
        const measurements measured = link.step().measured;
        EXPECT_NEAR(measured.snr_db, 14, 1) << keys;
        EXPECT_NEAR(measured.timing_us, 0.8, 0.1) << keys;
        EXPECT_NEAR(measured.cfo_hz.value_or(0), -500, 30) << keys;
    }
}

TEST(pusch_receiver, takes_noiseless_input_of_any_scale)
{
    for (const float amplitude : { 1e-30F, 1e-4F, 1.0F, 1e30F })
        for (const std::string keys :
             { "mcs: 27", "mcs: 0", "mcs: 27, transform_precoding: true" }) {
            link link(cell, "interlaces: [0], mcs_table: qam256, " + keys,
                      channel_of(model::awgn, {}));
            link.amplitude = amplitude;
            EXPECT_EQ(link.count(3), 3) << amplitude << " " << keys;
            link.amplitude = 0;
            EXPECT_EQ(link.count(3, status::dtx), 3);
        }
}

TEST(pusch_receiver, survives_a_dead_antenna_and_symbols_of_zeros)
{
    for (const unsigned missing : { 2, 6 }) {
        link link(cell, "interlaces: [0]", channel_of(model::awgn, 18));
        link.disturb = [&] {
            std::fill_n(link.grid.symbol(0, 0), symbols_per_slot * cell.subcarriers(), 0);
            std::fill_n(link.grid.symbol(1, missing), cell.subcarriers(), 0);
        };
        EXPECT_EQ(link.count(10), 10) << missing;
    }
}

TEST(pusch_receiver, reports_elements_that_are_not_finite_and_recovers)
{
    link link(cell, "interlaces: [0], max_transmissions: 2, harq_processes: 2",
              channel_of(model::awgn, 15));
    link.sent.harq_ack.resize(2);
    for (const float bad :
         { std::numeric_limits<float>::quiet_NaN(), std::numeric_limits<float>::infinity() }) {
        link.disturb = [&] { link.grid.symbol(1, 13)[611] = bad; };
        const reception& result = link.step();
        EXPECT_EQ(result.status, status::lost);
        EXPECT_EQ(result.harq_ack.status, status::lost);
        link.disturb = [&] { link.grid.symbol(1, 13)[12] = bad; };
        EXPECT_EQ(link.count(3), 3);
    }
}

TEST(pusch_receiver, keeps_to_its_false_alarm_target_in_noise_and_bursts)
{
    for (const std::string keys : { "", "late_start_symbols: [4, 7]" }) {
        link link(cell, "interlaces: [0], " + keys, channel_of(model::awgn, 0, 1));
        link.amplitude = 0;
        link.disturb = [&] { link.jam(11, 12, 20, 30); };
        EXPECT_GE(link.count(3000, status::dtx), 2970) << keys;
    }
}

TEST(pusch_receiver, weighs_down_bursts_on_data_and_on_pilots)
{
    for (const unsigned antennas : { 1, 2 })
        for (const unsigned first : { 1, 5, 10 })
            for (const double power_db : { -8, 0, 30 }) {
                link link(cell, "interlaces: [0]", channel_of(model::awgn, 22, antennas));
                link.disturb = [&] { link.jam(first, first + 3, power_db); };
                EXPECT_GE(link.count(20), 19) << antennas << " " << first << " " << power_db;
            }
}

TEST(pusch_receiver, a_burst_in_one_rb_set_leaves_the_other_usable)
{
    link link(make_carrier(30, 40), "interlaces: [0], rb_sets: [0, 1], mcs: 4",
              channel_of(model::awgn, 10));
    link.disturb = [&] { link.jam(0, 14, 20, 56); };
    EXPECT_EQ(link.count(20), 20);
}

TEST(pusch_receiver, resends_only_the_cbgs_that_a_burst_destroyed)
{
    link link(cell,
              "fdra: 31, max_cbgs: 4, max_transmissions: 2, harq_processes: 2, flush: interfered",
              channel_of(model::awgn, 12));
    link.disturb = [&] { link.jam(5, link.slot < 2 ? 9 : 5, 10); };
    for (int process = 0; process < 2; ++process) {
        const reception& result = link.step();
        EXPECT_EQ(result.status, status::crc_fail);
        EXPECT_EQ(result.harq.decoded, 0b101);
        EXPECT_EQ(result.harq.interfered, 0b010);
    }
    EXPECT_EQ(link.count(2), 2);
    EXPECT_EQ(link.granted.cbgti, 0b010);
}

TEST(pusch_receiver, combines_repetitions)
{
    link link(cell, "interlaces: [0], repetitions: 4", channel_of(model::awgn, 2));
    for (int bundle = 0; bundle < 5; ++bundle) {
        EXPECT_EQ(link.step().status, status::crc_fail);
        link.count(2);
        EXPECT_EQ(link.step().status, status::ok);
    }
}

TEST(pusch_receiver, finds_the_start_after_silence_or_a_burst)
{
    for (const std::string mode : { "rate_matching", "puncturing" })
        for (const double burst_db : { -100, 0, 20 }) {
            link link(cell,
                      "interlaces: [0], mcs: 4, late_start_symbols: [1, 4, 7], late_start: " + mode,
                      channel_of(model::tdla30, 12));
            link.disturb = [&] { link.jam(0, link.start_symbol, burst_db); };
            for (const unsigned start : { 7, 0, 4, 1 }) {
                link.start_symbol = start;
                EXPECT_EQ(link.count(15,
                                     [&](const reception& result) {
                                         return result.status == status::ok &&
                                                result.start_symbol == start;
                                     }),
                          15)
                    << mode << " " << burst_db << " " << start;
            }
        }
}

TEST(pusch_receiver, a_disagreement_on_harq_ack_corrupts_the_data_unless_it_punctures)
{
    // Bits sent, bits expected, and whether the data survive.
    for (const auto& [sent, expected, survives] : { std::tuple(0, 2, true),
                                                    { 2, 0, true },
                                                    { 1, 2, true },
                                                    { 0, 4, false },
                                                    { 5, 4, false },
                                                    { 20, 2, false } }) {
        link link(cell, "interlaces: [0]", channel_of(model::awgn, 15));
        link.sent.harq_ack.resize(sent);
        link.expected_harq_ack = expected;
        EXPECT_EQ(link.count(5), survives ? 5 : 0) << sent << " " << expected;
    }
}

TEST(pusch_receiver, tells_short_harq_ack_from_data)
{
    for (const unsigned size : { 1, 2, 5 }) {
        link link(cell, "interlaces: [0], mcs: 10", channel_of(model::awgn, 4));
        link.expected_harq_ack = size;
        const auto heard = [](const reception& result) {
            return result.harq_ack.status == status::ok;
        };
        EXPECT_LE(link.count(400, heard), 8) << size;
        link.sent.harq_ack.resize(size);
        EXPECT_GE(link.count(100,
                             [&](const reception& result) {
                                 return result.harq_ack.bits == link.sent.harq_ack;
                             }),
                  99)
            << size;
    }
}

std::string random_keys(random_stream& random)
{
    const auto number = [&](const std::string& key, unsigned first, unsigned last) {
        return key + ": " + std::to_string(first + random.below(last - first + 1)) + ", ";
    };
    const auto maybe = [&](const std::string& keys) { return random.chance(0.3) ? keys : ""; };
    std::string keys = number("fdra", 0, 62);
    keys += number("mcs", 0, 14);
    keys += number("dmrs_additional_position", 0, 3);
    keys += number("dmrs_cdm_groups", 1, 2);
    keys += number("symbols", 1, 14);
    keys += maybe("mapping_type: b, " + number("start_symbol", 0, 6));
    for (const char* option :
         { "transform_precoding: true, ", "mcs_table: qam256, ", "max_cbgs: 2, ",
           "configured_grant: true, ", "limited_buffer: true, " })
        keys += maybe(option);
    return keys + "scaling: 0.5, beta_offsets: 3";
}

TEST(pusch_receiver, decodes_random_configurations)
{
    random_stream random(1, "test");
    const carrier carriers[] = { make_carrier(15, 20), make_carrier(30, 40), make_carrier(30, 10) };
    for (unsigned tried = 0; tried < 150;) {
        const carrier& carrier = carriers[tried % 3];
        const std::string keys = random_keys(random);
        if (nru::test::refusal([&] { parse(carrier, keys); }) != "accepted")
            continue;
        link link(carrier, keys, channel_of(model::awgn, 30, 1 + tried++ % 4));
        const unsigned size = random.below(14);
        link.sent.harq_ack.resize(harq_ack_fits(carrier, link.config, size) ? size : 0);
        const reception& result = link.step();
        EXPECT_EQ(result.status, status::ok) << keys;
        EXPECT_EQ(result.harq_ack.bits, link.sent.harq_ack) << keys;
    }
}

} // namespace
} // namespace gr::nru::pusch::test
