#include "support/field.h"

#include "common/checks.h"

namespace gr::nru {
namespace {

using test::refusal;
using testing::HasSubstr;

struct sample {
    document text;
    explicit sample(std::string_view yaml) : text(document::parse(yaml, "t.yaml")) {}
    section keys() const { return { field(text), { "count", "snr_db", "payload", "hz", "list" } }; }
};

std::string widen(std::string_view ascii, bool big_endian)
{
    std::string wide;
    for (const char letter : ascii)
        wide += big_endian ? std::string{ '\0', letter } : std::string{ letter, '\0' };
    return wide;
}

TEST(document, reads_text_as_people_save_it)
{
    for (const std::string& bytes :
         { std::string("\xef\xbb\xbf"
                       "count: 7\r\n"),
           std::string("# gr\xfc\xdf"
                       "e\rcount: 7\r"),
           "\xff\xfe" + widen("count: 7\r\n", false), "\xfe\xff" + widen("count: 7", true),
           widen("count: 7", false), std::string("{\"count\": 7.0}"),
           std::string("---\ncount: 0x7\n---\n") })
        EXPECT_EQ(sample(bytes).keys()["count"].integer(0, 9), 7) << bytes;
}

TEST(document, keeps_the_leading_zero_of_unquoted_bits)
{
    EXPECT_EQ(to_text(sample("payload: 0110").keys()["payload"].bits(8)), "0110");
}

TEST(document, reads_frequencies_with_units)
{
    for (const std::string text : { "5.18e9", "5180 MHz", "5.18GHz", "5180000000", "5180 mhz" })
        EXPECT_EQ(sample("hz: " + text).keys()["hz"].frequency(0, 1e10), 5.18e9) << text;
    EXPECT_THAT(refusal([] { sample("hz: 5,18 GHz").keys()["hz"].frequency(0, 1e10); }),
                HasSubstr("\"5,18 GHz\""));
}

TEST(document, errors_name_file_line_key_value_and_range)
{
    EXPECT_EQ(refusal([] { sample("\ncount: 12").keys()["count"].integer(0, 9); }),
              "t.yaml:2: count: 12 is not allowed; expected a whole number in 0..9");
    EXPECT_THAT(refusal([] { sample("cuont: 1").keys(); }), HasSubstr("did you mean count?"));
    EXPECT_THAT(refusal([] { sample("snr: 1").keys(); }), HasSubstr("did you mean snr_db?"));
    EXPECT_EQ(refusal([] { sample("").keys()["count"]; }), "t.yaml:1: count: this key is required");
    EXPECT_EQ(refusal([] { sample("count: 1\ncount: 2"); }),
              "t.yaml:2: count: duplicate key, already given on line 1");
    EXPECT_THAT(refusal([] { sample("snr_db: .nan").keys()["snr_db"].number(0, 1); }),
                HasSubstr("not allowed"));
    EXPECT_THAT(refusal([] { sample("count: 1\n---\ncount: 2"); }), HasSubstr("only one"));
    EXPECT_THAT(refusal([] { sample(","); }), HasSubstr("t.yaml:1"));
}

TEST(document, refuses_input_past_its_limits)
{
    std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 12; ++level) {
        const std::string below = "*a" + std::to_string(level - 1) + ",";
        const std::string name = "a" + std::to_string(level);
        bomb += name + ": &" + name + " [";
        for (int i = 0; i < 8; ++i)
            bomb += below;
        bomb += "]\n";
    }
    EXPECT_THAT(refusal([&] { sample{ bomb }; }), HasSubstr("limit of 100000 values"));
    EXPECT_THAT(refusal([] { sample(std::string(100, '[') + std::string(100, ']')); }),
                HasSubstr("16 levels"));
    EXPECT_THAT(refusal([] { sample("a: &a [*a]"); }), HasSubstr("alias"));
    EXPECT_THAT(refusal([] { document::load("/dev/zero"); }), HasSubstr("limit of 1048576 bytes"));
}

TEST(document, merge_keys_fill_in_what_is_not_given)
{
    const sample merged("list: [&a {count: 1, hz: 2}, {<<: *a, count: 3}]");
    const section second(merged.keys()["list"].items(2, 2)[1], { "count", "hz" });
    EXPECT_EQ(second["count"].integer(0, 9), 3);
    EXPECT_EQ(second["hz"].integer(0, 9), 2);
}

TEST(document, overrides_add_replace_and_remove)
{
    sample edited("count: 1\nlist: [{a: 1}, {a: 2}]");
    for (const char* assignment : { "count=null", "list[*].b=[5]", "list.1.a=3", "hz=70" })
        edited.text.set(assignment);
    EXPECT_EQ(edited.text.resolved_json(),
              R"({"list":[{"a":"1","b":["5"]},{"a":"3","b":["5"]}],"hz":"70"})");
    EXPECT_THAT(refusal([&] { edited.keys()["hz"].integer(0, 9); }), HasSubstr("--set hz: 70"));
    EXPECT_THAT(refusal([&] { edited.text.set("list[2].a=1"); }), HasSubstr("it has 2"));
    EXPECT_THAT(refusal([&] { edited.text.set("count"); }), HasSubstr("KEY=VALUE"));
}

TEST(document, the_resolved_form_has_types_and_defaults)
{
    const sample read("count: 0x10");
    read.keys().integer("count", 0, 99, 0);
    read.keys().number("snr_db", 0, 9, 1.5);
    EXPECT_EQ(read.text.resolved_json(), R"({"count":16,"snr_db":1.5})");
}

} // namespace
} // namespace gr::nru
