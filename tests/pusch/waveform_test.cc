#include "pusch/link.h"
#include "pusch/standard_model.h"

#include "common/checks.h"

namespace gr::nru::pusch::test {
namespace {

constexpr unsigned first_crb = 3;

/// `count` PRBs of each interlace, which are named by their first PRB.
std::vector<unsigned> prbs(const std::vector<unsigned>& firsts, unsigned step, unsigned count)
{
    std::vector<unsigned> all;
    for (unsigned i = 0; i < count; ++i)
        for (const unsigned first : firsts)
            all.push_back(first + i * step);
    return all;
}

std::vector<model_case> cases()
{
    const std::string wide =
        "interlaces: [0, 1], rb_sets: [1, 2], mcs_table: qam256, mcs: 22, max_cbgs: 4";
    const std::string precoded = "transform_precoding: true, ";
    const std::string late = "interlaces: [0], late_start_symbols: [4, 7]";
    // The carrier starts at CRB 3, so interlace 0 starts at PRB 2 with 30 kHz and at 7 with 15 kHz.
    // clang-format off
    return {
        { "interlaces: [3]", 30, 20, prbs({ 0 }, 5, 11), 0, 14, { 2, 11 }, 6, 5248, 5280 },
        { "interlaces: [3], mapping_type: b, configured_grant: true, cot_sharing_bits: 11, "
          "cg_uci_beta_offset: 8, beta_offsets: [2, 4, 6]",
          15, 20, prbs({ 0 }, 10, 11), 0, 14, { 0, 10 }, 6, 5248, 5280 },
        { "interlaces: [3], configured_grant: true, beta_offsets: [2, 4, 6]",
          30, 20, prbs({ 0 }, 5, 11), 0, 14, { 2, 11 }, 6, 5248, 5280 },
        { "interlaces: [3, 8], mapping_type: b, start_symbol: 3, symbols: 10, mcs: 2, n_scid: 1, "
          "dmrs_additional_position: 2, dmrs_scrambling_id: 65535, data_scrambling_id: 1023, "
          "beta_offsets: [15, 9, 3], scaling: 0.65",
          15, 20, prbs({ 0, 5 }, 10, 11), 3, 13, { 3, 7, 11 }, 2, 704, 720 },
        { "interlaces: [3], symbols: 12, mcs: 13, dmrs_cdm_groups: 1, dmrs_type_a_position: 3",
          30, 20, prbs({ 0 }, 5, 11), 0, 12, { 3, 9 }, 4, 2792, 2880 },
        { wide, 30, 80, prbs({ 57, 58 }, 5, 21), 0, 14, { 2, 11 }, 8, 35856, 5 * 7744 },
        { wide, 30, 80, prbs({ 57, 58 }, 5, 21), 0, 14, { 2, 11 }, 8, 35856, 3 * 7744, 0b0101 },
        { precoded + "interlaces: [3]",
          30, 20, prbs({ 0 }, 5, 10), 0, 14, { 2, 11 }, 6, 5120, 5280 },
        { precoded + "interlaces: [3, 4], mcs: 5, symbols: 13, dmrs_additional_position: 3, "
                     "group_hopping: disable",
          15, 20, prbs({ 0, 1 }, 10, 10), 0, 13, { 2, 5, 8, 11 }, 2, 1608, 1760 },
        { precoded + "interlaces: [0], mcs: 12, group_hopping: enable, dmrs_scrambling_id: 777",
          30, 20, prbs({ 2 }, 5, 10), 0, 14, { 2, 11 }, 4, 2472, 2560 },
        { late + ", mcs: 0, beta_offsets: 2",
          15, 20, prbs({ 7 }, 10, 10), 7, 14, { 7, 11 }, 2, 336, 440 },
    };
    // clang-format on
}

struct transmission : testing::TestWithParam<model_case> {
    static nru::carrier carrier_of(const model_case& given)
    {
        nru::carrier carrier = make_carrier(given.scs_khz, given.bandwidth_mhz);
        carrier.start_crb = first_crb;
        carrier.cell_id = 501;
        return carrier;
    }

    /// A new payload, as the model of the standard maps it.
    resource_grid modelled(unsigned harq_ack_bits)
    {
        sent = { bit_vector(given.tbs), bit_vector(harq_ack_bits),
                 bit_vector(config.cg_uci_bits()) };
        for (bit_vector* bits : { &sent.transport_block, &sent.harq_ack, &sent.cg_uci })
            random.fill_bits(*bits);
        slot += 7;
        granted.cbgti = given.cbgti;
        resource_grid grid(carrier);
        for (const auto& [place, value] :
             standard_pusch(given, carrier, config, rnti, slot, granted.rv, sent))
            grid.symbol(0, place.first)[place.second] = cfloat(value);
        return grid;
    }

    const model_case& given = GetParam();
    const nru::carrier carrier = carrier_of(given);
    const pusch::config config = parse(carrier, given.keys);
    random_stream random{ 1, "test" };
    slot_index slot = 0;
    grant granted;
    payload sent;
};

TEST_P(transmission, is_what_the_standard_prescribes)
{
    modulator ue(carrier, config, rnti);
    burst burst;
    for (const unsigned harq_ack_bits : { 0, 1, 1, 2, 2, 3, 11, 12, 19, 20, 400 }) {
        granted.rv = harq_ack_bits % 4;
        const resource_grid expected = modelled(harq_ack_bits);
        ASSERT_TRUE(ue.modulate(slot, granted, sent, given.first_symbol, burst));
        resource_grid grid(carrier);
        map_burst(burst.where, burst.values.data(), 1, grid.symbol(0, 0), grid.subcarriers());
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol) {
            float sum = 0;
            for (unsigned k = 0; k < grid.subcarriers(); ++k) {
                ASSERT_LT(std::abs(grid.symbol(0, symbol)[k] - expected.symbol(0, symbol)[k]), 1e-4)
                    << harq_ack_bits << " bits, symbol " << symbol << ", subcarrier " << k;
                sum += std::abs(grid.symbol(0, symbol)[k]);
            }
            EXPECT_LE(sum, ue.peak_bound() * 1.0001);
        }
    }
}

TEST_P(transmission, of_the_standard_is_received)
{
    receiver gnb(carrier, config, rnti, 1);
    for (const unsigned harq_ack_bits : { 0, 1, 2, 7, 15, 30 }) {
        const reception& result = [&]() -> const reception& {
            const resource_grid grid = modelled(harq_ack_bits);
            return gnb.receive(slot, grid.view(), granted, harq_ack_bits);
        }();
        const cbg_mask all = geometry(carrier, config).format.all_cbgs();
        EXPECT_EQ(result.harq.decoded, all & granted.cbgti) << harq_ack_bits;
        EXPECT_EQ(result.transport_block == sent.transport_block, result.harq.decoded == all);
        EXPECT_EQ(result.harq_ack.bits, sent.harq_ack);
        EXPECT_EQ(result.cg_uci.bits, sent.cg_uci);
        EXPECT_EQ(result.start_symbol, given.first_symbol);
    }
}

INSTANTIATE_TEST_SUITE_P(pusch, transmission, testing::ValuesIn(cases()));

TEST(modulator, puncturing_withholds_the_first_symbols_and_changes_nothing_else)
{
    link link(make_carrier(30, 20),
              "interlaces: [0], late_start_symbols: [5], late_start: puncturing",
              channel_of(channel::model::awgn, 20));
    link.step();
    burst late;
    link.ue.modulate(0, link.granted, link.sent, 5, late);
    EXPECT_EQ(late.where.first_symbol(), 5);
    const auto& whole = link.on_air.values;
    EXPECT_TRUE(
        std::equal(late.values.begin(), late.values.end(), whole.begin() + 5 * 132, whole.end()));
    EXPECT_THAT(nru::test::refusal([&] { link.ue.modulate(0, link.granted, link.sent, 4, late); }),
                testing::HasSubstr("not a starting position"));
}

TEST(modulator, says_so_when_it_leaves_the_harq_ack_out)
{
    const carrier carrier = make_carrier(30, 20);
    link link(carrier, "interlaces: [0], mcs: 3, mapping_type: b, symbols: 2",
              channel_of(channel::model::awgn, 20));
    EXPECT_TRUE(harq_ack_fits(carrier, link.config, 200));
    EXPECT_FALSE(harq_ack_fits(carrier, link.config, 300));
    link.sent.harq_ack.resize(300);
    const reception& result = link.step();
    EXPECT_EQ(result.status, reception_status::ok);
    EXPECT_EQ(result.harq_ack.status, reception_status::dtx);
    EXPECT_FALSE(link.ue.modulate(0, link.granted, link.sent, 0, link.on_air));
}

} // namespace
} // namespace gr::nru::pusch::test
