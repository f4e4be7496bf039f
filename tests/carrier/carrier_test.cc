#include "carrier/carrier_reader.h"
#include "carrier/interlace.h"

#include "common/checks.h"

namespace gr::nru {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

carrier read(const std::string& yaml) { return read_carrier(field(document::parse(yaml, "c"))); }

TEST(carrier, prefixes_follow_the_standard)
{
    const carrier narrow = make_carrier(15, 20);
    const carrier wide = make_carrier(30, 20);
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol) {
        EXPECT_EQ(narrow.prefix_length(symbol), symbol % 7 == 0 ? 160 : 144);
        EXPECT_EQ(wide.prefix_length(symbol), symbol == 0 ? 88 : 72);
    }
    EXPECT_EQ(narrow.symbol_start(14), 30720);
    EXPECT_EQ(wide.symbol_start(14), 15360);
}

TEST(carrier, default_sample_rates)
{
    EXPECT_EQ(make_carrier(15, 20).sample_rate(), 30.72e6);
    EXPECT_EQ(make_carrier(30, 40).sample_rate(), 61.44e6);
    EXPECT_EQ(make_carrier(30, 100).sample_rate(), 122.88e6);
}

TEST(carrier, interlaces_count_from_point_a)
{
    carrier shifted = make_carrier(30, 20);
    shifted.start_crb = 3;
    EXPECT_THAT(interlace_prbs(shifted, 0, 0), ElementsAre(2, 7, 12, 17, 22, 27, 32, 37, 42, 47));
    EXPECT_EQ(interlace_prbs(shifted, 3, 0).size(), 11);
}

TEST(carrier, rb_sets_fill_the_carrier_around_their_guard_bands)
{
    for (const unsigned megahertz : { 20, 40, 60, 80, 100 }) {
        const carrier wide = make_carrier(30, megahertz);
        EXPECT_EQ(rb_sets(wide).size(), megahertz / 20);
        EXPECT_EQ(rb_sets(wide).back().end(), wide.n_prb);
    }
    EXPECT_EQ(interlace_prbs(make_carrier(30, 100), 1, 2).size(), 9);
}

TEST(carrier, sample_rates_must_give_whole_prefixes)
{
    EXPECT_EQ(read("{scs_khz: 30, bandwidth_mhz: 20, sample_rate: 23.04 Msps}").fft_size, 768);
    for (const std::string rate : { "25e6", "15.36e6" })
        EXPECT_THAT(test::refusal([&] {
                        read("{scs_khz: 30, bandwidth_mhz: 20, sample_rate: " + rate + "}");
                    }),
                    HasSubstr("multiple of 3.84 Msps from 19.2 Msps up"));
}

} // namespace
} // namespace gr::nru
