#include "ldpc/transport_decoder.h"
#include "ldpc/transport_encoder.h"

#include "common/checks.h"
#include "common/files.h"
#include "support/random.h"

namespace gr::nru::ldpc {
namespace {

bit_vector from_hex(const std::string& digits, unsigned count)
{
    bit_vector bits(count);
    for (unsigned i = 0; i < count; ++i)
        bits[i] = std::stoi(digits.substr(i / 4, 1), nullptr, 16) >> (3 - i % 4) & 1;
    return bits;
}

bit_vector random_bits(unsigned count)
{
    bit_vector bits(count);
    random_stream(count, "test").fill_bits(bits);
    return bits;
}

bit_vector encode(const transport_format& format, const bit_vector& tb, const transmission& sent)
{
    std::vector<std::uint8_t> labels(sent.symbols);
    transport_encoder(format).encode(tb, sent, labels.data());
    bit_vector bits;
    for (const unsigned label : labels)
        for (unsigned bit = 0; bit < sent.bits_per_symbol; ++bit)
            bits.push_back(label >> bit & 1);
    return bits;
}

void combine(soft_buffer& buffer, const bit_vector& coded, const transmission& sent, int nats = 8)
{
    std::vector<soft_bit> soft(coded.size());
    const soft_symbols received{ soft.data(), sent.symbols };
    for (unsigned i = 0; i < coded.size(); ++i)
        received.plane(i % sent.bits_per_symbol)[i / sent.bits_per_symbol] =
            (coded[i] ? -nats : nats) * soft_bit_per_nat;
    buffer.combine(sent, received);
}

TEST(ulsch, encodes_and_decodes_the_outside_vectors)
{
    const auto path = test::shared_path("vectors/ulsch.jsonl");
    SKIP_WITHOUT(path);
    const auto cases = test::read_json_lines(path);
    ASSERT_FALSE(cases.empty());
    for (const auto& vector : cases) {
        SCOPED_TRACE(vector["id"].get<std::string>());
        const double rate = vector["targetCodeRateX1024"].get<double>() / 1024;
        const transport_format format(vector["tbs"], rate);
        EXPECT_EQ(static_cast<int>(format.graph), vector["baseGraph"]);
        EXPECT_EQ(format.code_blocks, vector["C"]);
        EXPECT_EQ(format.lifting_size, vector["Zc"]);

        const unsigned order = vector["Qm"], length = vector["G"];
        const transmission sent{ order, length / order, vector["rv"], format.all_cbgs(),
                                 vector["nrofLayers"] };
        const bit_vector tb = from_hex(vector["tb"], format.tbs);
        const bit_vector coded = from_hex(vector["coded"], length);
        EXPECT_EQ(encode(format, tb, sent), coded);

        // Only redundancy version 0 is sure to decode alone.
        soft_buffer buffer(format);
        combine(buffer, coded, sent);
        transport_decoder(format).decode(buffer);
        EXPECT_TRUE(buffer.is_decoded() || sent.rv != 0);
        bit_vector decoded;
        buffer.copy_transport_block(decoded);
        EXPECT_EQ(decoded == tb, buffer.is_decoded());
    }
}

TEST(ulsch, sizes_are_those_of_the_reference_channels)
{
    // TS 38.104 tables A.5-5, A.3-2, A.4-2 and A.5-2.
    EXPECT_EQ(transport_block_size(11 * 144, 6, 567.0 / 1024), 5248);
    EXPECT_EQ(transport_block_size(25 * 144, 2, 193.0 / 1024), 1352);
    EXPECT_EQ(transport_block_size(106 * 144, 2, 193.0 / 1024), 5768);
    EXPECT_EQ(transport_block_size(273 * 144, 2, 193.0 / 1024), 14856);
    EXPECT_EQ(transport_block_size(25 * 144, 4, 658.0 / 1024), 9224);
    EXPECT_EQ(transport_block_size(273 * 144, 4, 658.0 / 1024), 100392);
    EXPECT_EQ(transport_block_size(273 * 144, 6, 567.0 / 1024), 131176);
    EXPECT_EQ(transport_block_size(6, 2, 30.0 / 1024), 24);
}

TEST(ulsch, every_size_segments_into_whole_bytes)
{
    for (const double rate : { 30.0, 251.0, 308.0, 682.5, 948.0 })
        for (unsigned elements = 6; elements <= 275 * 156; elements += 6)
            ASSERT_NO_THROW(
                transport_format(transport_block_size(elements, 8, rate / 1024), rate / 1024));
}

TEST(ulsch, a_limited_buffer_wraps_early)
{
    const unsigned tbs = 25104;
    const transport_format full(tbs, 0.9), limited(tbs, 0.9, 1, 30216);
    ASSERT_EQ(limited.buffer_bits, 15108);
    const unsigned fillers = full.padded_block_bits() - full.block_bits;
    const unsigned length = limited.buffer_bits - fillers;
    const bit_vector tb = random_bits(tbs);
    const bit_vector buffer = encode(full, tb, { 1, 3 * length });
    const unsigned start_columns[] = { 0, 10, 19, 33 };
    for (unsigned rv = 0; rv < 4; ++rv) {
        const unsigned start = start_columns[rv] * 384 - (rv == 3 ? fillers : 0);
        const bit_vector coded = encode(limited, tb, { 1, 3 * 16000, rv });
        for (unsigned i = 0; i < 16000; ++i)
            ASSERT_EQ(coded[i], buffer[(start + i) % length]) << rv;
    }
}

TEST(ulsch, the_first_groups_are_the_larger_ones)
{
    const transport_format format(transport_block_size(14000, 8, 0.5), 0.5, 4);
    ASSERT_EQ(format.code_blocks, 7);
    std::vector<unsigned> groups;
    for (unsigned block = 0; block < format.code_blocks; ++block)
        groups.push_back(format.cbg_of(block));
    EXPECT_THAT(groups, testing::ElementsAre(0, 0, 1, 1, 2, 2, 3));
    EXPECT_EQ(transport_format(5248, 0.5, 8).cbgs, 1);
}

class three_groups : public testing::Test
{
protected:
    void send(const bit_vector& bits, const transmission& sent, int nats = 8)
    {
        combine(buffer, encode(format, bits, sent), sent, nats);
        decoder.decode(buffer);
    }

    const transport_format format{ 25104, 0.6, 4 };
    const bit_vector tb = random_bits(format.tbs);
    soft_buffer buffer{ format };
    transport_decoder decoder{ format };
};

TEST_F(three_groups, redundancy_versions_combine)
{
    send(tb, { 2, 10000, 0 });
    EXPECT_EQ(buffer.decoded_cbgs(), 0b000);
    send(tb, { 2, 8000, 2, 0b101 });
    EXPECT_EQ(buffer.decoded_cbgs(), 0b101);
    send(tb, { 2, 4000, 2, 0b010 });
    ASSERT_TRUE(buffer.is_decoded());
    bit_vector decoded;
    buffer.copy_transport_block(decoded);
    EXPECT_EQ(decoded, tb);
}

TEST_F(three_groups, flushing_rids_the_chosen_groups_of_corrupt_bits)
{
    send(tb, { 2, 20000, 0 }, -20);
    buffer.flush(0b011);
    send(tb, { 2, 20000, 0 });
    EXPECT_EQ(buffer.decoded_cbgs(), 0b011);
}

TEST_F(three_groups, a_failed_tb_crc_discards_every_group)
{
    bit_vector other = tb;
    other[0] ^= 1;
    send(other, { 2, 8000, 0, 0b001 });
    EXPECT_EQ(buffer.decoded_cbgs(), 0b001);
    send(tb, { 2, 16000, 0, 0b110 });
    EXPECT_EQ(buffer.decoded_cbgs(), 0b000);
}

TEST_F(three_groups, erased_bits_do_not_pass_as_zeros)
{
    const bit_vector zeros(format.tbs);
    send(zeros, { 2, 20000, 0 }, 0);
    send(zeros, { 2, 12000, 1 });
    EXPECT_EQ(buffer.decoded_cbgs(), 0b000);
    send(zeros, { 2, 20000, 0 });
    EXPECT_TRUE(buffer.is_decoded());
}

} // namespace
} // namespace gr::nru::ldpc
