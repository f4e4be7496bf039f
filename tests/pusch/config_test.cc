#include "pusch/link.h"

#include "carrier/interlace.h"
#include "common/checks.h"

namespace gr::nru::pusch::test {
namespace {

using nru::test::refusal;
using testing::ElementsAre;
using testing::HasSubstr;

const carrier narrow_15 = make_carrier(15, 20);
const carrier narrow_30 = make_carrier(30, 20);
const carrier wide_30 = make_carrier(30, 80);

geometry geometry_of(const carrier& carrier, const std::string& keys)
{
    return { carrier, parse(carrier, keys) };
}

TEST(pusch_config, defaults_give_the_reference_channel_of_ts_38_104)
{
    for (const auto& [carrier, keys] :
         { std::pair(narrow_15, "fdra: 0"), std::pair(narrow_30, "fdra: 16"),
           std::pair(narrow_30, "interlaces: [0]") }) {
        const geometry geometry = geometry_of(carrier, keys);
        EXPECT_EQ(geometry.prbs, interlace_prbs(carrier, 0, 0));
        EXPECT_EQ(geometry.format.tbs, 5248);
        EXPECT_EQ(geometry.coded_bits(), 9504);
        EXPECT_EQ(geometry.mcs.code_rate, 567.0 / 1024);
    }
}

TEST(pusch_config, the_riv_names_runs_of_interlaces_and_eight_combinations)
{
    const auto interlaces = [](unsigned fdra) {
        std::string digits;
        for (unsigned i = 0; i < 10; ++i)
            if (decode_fdra(narrow_15, interlace_field::riv, fdra).interlaces[i])
                digits += std::to_string(i);
        return digits;
    };
    const std::vector<std::pair<unsigned, std::string>> expected{
        { 5, "5" },        { 13, "34" },       { 19, "0123456789" }, { 28, "123456789" },
        { 46, "3456789" }, { 54, "456789" },   { 55, "05" },         { 56, "0156" },
        { 57, "16" },      { 58, "12346789" }, { 59, "27" },         { 60, "234789" },
        { 61, "38" },      { 62, "49" }
    };
    for (const auto& [fdra, digits] : expected)
        EXPECT_EQ(interlaces(fdra), digits) << fdra;
}

TEST(pusch_config, every_fdra_value_is_reserved_or_encodes_to_itself)
{
    const auto valid_values = [](const carrier& carrier, interlace_field field) {
        unsigned count = 0;
        for (unsigned fdra = 0; fdra < 2U << fdra_bits(carrier, field); ++fdra)
            count +=
                refusal([&] {
                    EXPECT_EQ(encode_fdra(carrier, field, decode_fdra(carrier, field, fdra)), fdra);
                }) == "accepted";
        return count;
    };
    EXPECT_EQ(valid_values(narrow_15, interlace_field::riv), 63);
    EXPECT_EQ(valid_values(narrow_15, interlace_field::bitmap), 1023);
    EXPECT_EQ(valid_values(make_carrier(15, 40), interlace_field::riv), 63 * 3);
    EXPECT_EQ(valid_values(narrow_30, interlace_field::bitmap), 31);
    EXPECT_EQ(valid_values(make_carrier(30, 60), interlace_field::bitmap), 31 * 6);
    EXPECT_EQ(valid_values(wide_30, interlace_field::bitmap), 31 * 10);
    EXPECT_EQ(valid_values(make_carrier(30, 100), interlace_field::bitmap), 31 * 15);
}

TEST(pusch_config, guard_bands_are_used_only_between_the_rb_sets)
{
    // Interlace 1 in the five highest bits, and RIV 5 for RB sets 1 and 2 in the four lowest.
    const prb_list prbs = geometry_of(wide_30, "fdra: 133").prbs;
    EXPECT_EQ(prbs, geometry_of(wide_30, "interlaces: [1], rb_sets: [2, 1]").prbs);
    EXPECT_EQ(prbs, interlace_prbs(wide_30, 1, prb_range{ 56, 105 }));
    EXPECT_THAT(prbs, testing::Contains(106));
}

TEST(pusch_config, transform_precoding_drops_the_highest_prbs)
{
    EXPECT_THAT(geometry_of(narrow_30, "interlaces: [0], transform_precoding: true").prbs,
                ElementsAre(0, 5, 10, 15, 20, 25, 30, 35, 40, 45));
    for (const auto& [indicated, used] :
         { std::pair(21, 20), { 31, 30 }, { 44, 40 }, { 51, 50 }, { 106, 100 }, { 217, 216 } })
        EXPECT_EQ(transform_precoding_prbs(indicated), used);
}

TEST(pusch_config, the_size_counts_at_most_156_elements_a_prb_after_the_overhead)
{
    const auto tbs = [](const std::string& keys) {
        return geometry_of(narrow_30, "interlaces: [0], mcs: 9, " + keys).format.tbs;
    };
    const std::string dense = "dmrs_additional_position: 0, dmrs_cdm_groups: 1";
    EXPECT_EQ(tbs(dense), 2280);
    EXPECT_EQ(tbs(dense + ", overhead: 6"), 2280);
    EXPECT_EQ(tbs(dense + ", overhead: 18"), 2088);
}

TEST(pusch_config, a_limited_buffer_holds_the_largest_block_at_rate_two_thirds)
{
    // TBS_LBRM is 57376 for 66 PRBs, and this block has five code blocks.
    const std::string keys = "interlaces: [0, 1, 2, 3, 4], mcs: 28";
    EXPECT_EQ(geometry_of(narrow_30, keys).format.buffer_bits, 66 * 384);
    EXPECT_EQ(geometry_of(narrow_30, keys + ", limited_buffer: true").format.buffer_bits, 17212);
}

TEST(pusch_config, refusals_name_the_key)
{
    const auto refused = [](const carrier& carrier, const std::string& keys,
                            const std::string& key) {
        EXPECT_THAT(refusal([&] { parse(carrier, keys); }), HasSubstr("t.yaml:1: " + key)) << keys;
    };
    refused(narrow_15, "mcs: 3", "interlaces");
    refused(narrow_15, "fdra: 63", "fdra");
    refused(narrow_15, "fdra: 64", "fdra");
    refused(narrow_15, "interlaces: [0, 2]", "interlaces");
    refused(narrow_15, "fdra: 1, rb_sets: [0]", "rb_sets");
    refused(narrow_30, "fdra: 0", "fdra");
    refused(wide_30, "fdra: 26", "fdra");
    refused(wide_30, "interlaces: [0], rb_sets: [0, 2]", "rb_sets");
    refused({ 30, 3, 0, 0, 128, {} }, "interlaces: [4]", "interlaces");
    refused(make_carrier(30, 5), "interlaces: [0], transform_precoding: true",
            "transform_precoding");
    const std::vector<std::pair<std::string, std::string>> conflicts{
        { "mcs: 29", "mcs" },
        { "mcs: 28, transform_precoding: true", "mcs" },
        { "mcs: 28, mcs_table: qam256", "mcs" },
        { "interlace_field: riv", "interlace_field" },
        { "start_symbol: 1", "start_symbol" },
        { "symbols: 3", "symbols" },
        { "mapping_type: b, start_symbol: 2, symbols: 13", "symbols" },
        { "mapping_type: b, symbols: 1", "symbols" },
        { "mapping_type: b, symbols: 2, overhead: 12", "overhead" },
        { "dmrs_additional_position: 3, dmrs_type_a_position: 3", "dmrs_additional_position" },
        { "transform_precoding: true, dmrs_cdm_groups: 1", "dmrs_cdm_groups" },
        { "group_hopping: enable", "group_hopping" },
        { "late_start_symbols: [7, 4]", "late_start_symbols" },
        { "late_start_symbols: [13]", "late_start_symbols" },
        { "late_start_symbols: [12], late_start: puncturing", "late_start_symbols" },
        { "repetitions: 4, period_slots: 2", "period_slots" },
        { "offset_slots: 1", "offset_slots" },
        { "scaling: 0.7", "scaling" },
        { "beta_offsets: [1, 2]", "beta_offsets" },
        { "beta_offsets: 16", "beta_offsets" },
        { "configured_grant: true, max_cbgs: 2", "max_cbgs" },
        { "configured_grant: true, symbols: 4, dmrs_type_a_position: 3", "configured_grant" },
    };
    for (const auto& [keys, key] : conflicts)
        refused(narrow_30, "interlaces: [0], " + keys, key);
    EXPECT_NO_THROW(parse(narrow_15, "interlaces: [0, 2], interlace_field: bitmap"));
}

} // namespace
} // namespace gr::nru::pusch::test
