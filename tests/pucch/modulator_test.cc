#include "pucch/modulator.h"
#include "pucch/sharing.h"

#include "common/checks.h"
#include "common/files.h"
#include "pucch/vectors.h"
#include "support/random.h"

namespace gr::nru::pucch {
namespace {

using testing::HasSubstr;

const carrier narrow = make_carrier(30, 20);

resource_grid
grid_of(const carrier& carrier, const config& config, const uci& message, slot_index slot = 0)
{
    resource_grid grid(carrier);
    modulator modulator(carrier, config);
    if (!message.is_empty()) {
        burst sent;
        modulator.modulate(slot, message, config.resource_for(message).rb_sets[0], sent);
        map_burst(sent.where, sent.values.data(), 1, grid.symbol(0, 0), grid.subcarriers());
    }
    return grid;
}

float largest_difference(const resource_grid& a, const resource_grid& b)
{
    float largest = 0;
    for (unsigned i = 0; i < symbols_per_slot * a.subcarriers(); ++i)
        largest = std::max(largest, std::abs(a.symbol(0, 0)[i] - b.symbol(0, 0)[i]));
    return largest;
}

void check_vectors(const std::filesystem::path& path)
{
    for (const auto& line : test::read_json_lines(path)) {
        SCOPED_TRACE(line["id"]);
        const vector_case expected(line);
        EXPECT_LT(largest_difference(
                      grid_of(expected.carrier, expected.config, expected.message, expected.slot),
                      expected.grid),
                  2e-4);
    }
}

TEST(modulator, matches_the_interlaced_vectors)
{
    check_vectors(test::source_path("tests/data/pucch_interlaced.jsonl"));
}

TEST(modulator, matches_the_outside_contiguous_vectors)
{
    const auto path = test::shared_path("vectors/pucch_contiguous.jsonl");
    SKIP_WITHOUT(path);
    check_vectors(path);
}

unsigned prbs_used(const std::string& yaml, unsigned bits, bool sr = false)
{
    return allocate(narrow, resource_from(yaml, narrow), 0, { bits, sr }).prbs().size();
}

TEST(allocation, the_code_rate_decides_on_the_second_interlace)
{
    // 11 PRBs x 16 bits x 0.25 = 44 bits, of which the CRC takes 11.
    const std::string limited = "{format: 2, symbols: 1, interlaces: [0, 3], max_code_rate: 0.25}";
    EXPECT_EQ(prbs_used(limited, 33), 11);
    EXPECT_EQ(prbs_used(limited, 34), 21);
    EXPECT_EQ(prbs_used(limited, 33, true), 21);
    EXPECT_EQ(prbs_used("{format: 2, symbols: 1, interlaces: [0, 3]}", 3), 21);
    EXPECT_EQ(prbs_used("{format: 3, symbols: 4, interlaces: [1, 0], max_code_rate: 0.15}", 97),
              10);
    EXPECT_EQ(prbs_used("{format: 3, symbols: 4, interlaces: [1, 0], max_code_rate: 0.15}", 98),
              20);
}

TEST(allocation, spare_prbs_are_dropped_to_a_width_that_the_dft_allows)
{
    // 89 + 11 bits at 72 x 0.2 a PRB need 7 PRBs.
    EXPECT_EQ(
        prbs_used("{format: 3, symbols: 4, starting_prb: 2, prbs: 16, max_code_rate: 0.2}", 89), 8);
    EXPECT_EQ(
        prbs_used("{format: 2, symbols: 2, starting_prb: 2, prbs: 16, max_code_rate: 0.45}", 89),
        7);
}

TEST(modulator, format_1_moves_to_the_sr_resource_for_a_positive_request)
{
    const resource usual = resource_from("{format: 1, symbols: 8, interlaces: [0]}", narrow);
    const resource other =
        resource_from("{format: 1, symbols: 8, interlaces: [2], initial_cyclic_shift: 4}", narrow);
    config both = fixed_size(usual, 2, true);
    both.sr_resource = other;
    EXPECT_EQ(largest_difference(grid_of(narrow, both, { { 1, 0 }, false }),
                                 grid_of(narrow, fixed_size(usual, 2), { { 1, 0 } })),
              0);
    EXPECT_EQ(largest_difference(grid_of(narrow, both, { { 1, 0 }, true }),
                                 grid_of(narrow, fixed_size(other, 2), { { 1, 0 } })),
              0);
}

TEST(modulator, a_pair_of_intervals_carries_the_second_bit)
{
    const auto with = [](const std::string& interval) {
        return resource_from(
            "{format: 0, symbols: 2, interlaces: [1], initial_cyclic_shift: 2, cycling_interval: " +
                interval + "}",
            narrow);
    };
    for (const std::uint8_t first : { 0, 1 })
        for (const std::uint8_t second : { 0, 1 })
            EXPECT_LT(largest_difference(
                          grid_of(narrow, fixed_size(with("[1, 11]"), 2), { { first, second } }),
                          grid_of(narrow, fixed_size(with(second ? "11" : "1"), 1), { { first } })),
                      1e-5);
}

TEST(allocation, the_second_half_hops_to_another_interlace)
{
    const auto where = allocate(
        narrow,
        resource_from("{format: 3, symbols: 9, interlaces: [0], second_hop_interlace: 2}", narrow),
        0, { 8 });
    EXPECT_EQ(where.hops[0].symbols, 4);
    EXPECT_EQ(where.hops[1].first_symbol, 9);
    EXPECT_THAT(where.hops[1].prbs, testing::ElementsAre(2, 7, 12, 17, 22, 27, 32, 37, 42, 47));
}

TEST(resource, impossible_combinations_name_their_key)
{
    for (const auto& [yaml, message] : std::vector<std::pair<std::string, std::string>>{
             { "{format: 2, symbols: 1, interlaces: [0, 1], occ_length: 4}",
               "occ_length: 4 needs a single interlace" },
             { "{format: 0, symbols: 4, interlaces: [0]}", "symbols: 4 is not allowed" },
             { "{format: 1, symbols: 14, start_symbol: 1, interlaces: [0]}", "start_symbol: 1" },
             { "{format: 1, symbols: 5, interlaces: [0], time_domain_occ: 2}", "codes 0..1" },
             { "{format: 0, symbols: 1, interlaces: [0, 1]}", "interlaces: two" },
             { "{format: 0, symbols: 1, interlaces: [5]}", "0..4" },
             { "{format: 0, symbols: 1, interlaces: [0], rb_sets: [1]}", "rb_sets[0]: 1" },
             { "{format: 4, symbols: 4, interlaces: [0]}", "format: 4" },
             { "{format: 3, symbols: 4, starting_prb: 0, prbs: 7}", "prbs: 7" },
             { "{format: 2, symbols: 1, starting_prb: 48, prbs: 4}", "0..47" },
             { "{format: 2, symbols: 1, interlaces: [0], pi2_bpsk: true}", "formats 3 and 4" },
             { "{format: 2, symbols: 1, interlaces: [0], occ_length: 2, occ_index: 2}",
               "occ_index: 2" } })
        EXPECT_THAT(test::refusal([&text = yaml] { resource_from(text, narrow); }),
                    HasSubstr(message));
    EXPECT_THAT(test::refusal([] {
                    resource_from("{format: 0, symbols: 1, interlaces: [1], rb_sets: [0, 2]}",
                                  make_carrier(30, 100));
                }),
                HasSubstr("9 PRBs in RB set 2"));
    EXPECT_THAT(why_unfit(narrow, resource_from("{format: 2, symbols: 1, interlaces: [1]}", narrow),
                          { 150 }),
                HasSubstr("at most 149"));
}

/// The largest correlation of two grids within one PRB.
float worst_prb_correlation(const resource_grid& a, const resource_grid& b)
{
    float worst = 0;
    for (unsigned prb = 0; prb < narrow.n_prb; ++prb) {
        cfloat sum = 0;
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
            for (unsigned k = 12 * prb; k < 12 * prb + 12; ++k)
                sum += a.symbol(0, symbol)[k] * std::conj(b.symbol(0, symbol)[k]);
        worst = std::max(worst, std::abs(sum));
    }
    return worst;
}

TEST(sharing, what_it_calls_orthogonal_is_so)
{
    random_stream random(1, "test");
    const auto pick = [&](unsigned count) { return std::to_string(random.below(count)); };
    std::map<sharing, unsigned> seen;
    for (unsigned trial = 0; trial < 600; ++trial) {
        const unsigned format = trial % 4;
        std::vector<config> ues;
        std::vector<resource_grid> grids;
        for (unsigned rnti = 1; rnti <= 2; ++rnti) {
            const unsigned length = 2 << random.below(2);
            const std::string own =
                format >= 2
                    ? "occ_length: " + std::to_string(length) + ", occ_index: " + pick(length)
                    : "initial_cyclic_shift: " + pick(4) +
                          ", cycling_interval: " + (random.chance(0.8) ? "5" : "1") +
                          (format == 1 ? ", time_domain_occ: " + pick(2) : "");
            uci message{ bit_vector(format >= 2 ? 7 : 2) };
            random.fill_bits(message.bits);
            ues.push_back(fixed_size(resource_from("{format: " + std::to_string(format) +
                                                       ", symbols: " + (format % 2 ? "8" : "2") +
                                                       ", interlaces: [0], " + own + "}",
                                                   narrow),
                                     message.bits.size(), false, rnti));
            grids.push_back(grid_of(narrow, ues.back(), message));
        }
        const sharing verdict = shared_pairs(narrow, ues).at(0).how;
        ++seen[verdict];
        if (verdict <= sharing::by_cover_code) {
            ASSERT_LT(worst_prb_correlation(grids[0], grids[1]), 1e-3) << trial;
        }
    }
    EXPECT_EQ(seen.size(), 4);
}

} // namespace
} // namespace gr::nru::pucch
