#include "coding/uci_coding.h"

#include "common/checks.h"
#include "common/files.h"
#include "support/random.h"

#include <set>

namespace gr::nru {
namespace {

std::vector<float> soft_bits(const bit_vector& coded, float noise, random_stream& random)
{
    std::vector<float> soft;
    for (const auto bit : coded)
        soft.push_back(1 - 2.0F * bit + noise * std::sqrt(2.0F) * random.gaussian().real());
    return soft;
}

bit_vector encode(const bit_vector& payload, unsigned coded_bits)
{
    bit_vector coded(coded_bits);
    uci_encoder(payload.size(), coded_bits).encode(payload, coded.data());
    return coded;
}

TEST(uci_coding, is_ambiguous_exactly_where_two_payloads_share_a_codeword)
{
    for (unsigned bits = 3; bits <= max_small_block_bits; ++bits)
        for (unsigned coded_bits = bits; coded_bits <= 32; ++coded_bits) {
            std::set<bit_vector> codewords;
            bit_vector payload(bits);
            for (unsigned value = 0; value < 1U << bits; ++value) {
                unpack_bits(value, payload);
                codewords.insert(encode(payload, coded_bits));
            }
            EXPECT_EQ(uci_is_ambiguous(bits, coded_bits), codewords.size() < 1U << bits)
                << bits << " bits on " << coded_bits;
        }
}

TEST(uci_coding, encodes_and_decodes_the_outside_vectors)
{
    const auto path = test::shared_path("vectors/uci_coding.jsonl");
    SKIP_WITHOUT(path);
    random_stream random(1, "test");
    for (const auto& vector : test::read_json_lines(path)) {
        SCOPED_TRACE(vector["id"]);
        const bit_vector payload = to_bits(vector["payload"].get<std::string>());
        const bit_vector coded = to_bits(vector["coded"].get<std::string>());
        ASSERT_TRUE(uci_fits(payload.size(), coded.size()));
        ASSERT_EQ(encode(payload, coded.size()), coded);

        bit_vector decoded;
        EXPECT_TRUE(uci_decoder(payload.size(), coded.size())
                        .decode(soft_bits(coded, 0.1, random).data(), decoded));
        // A small block cut to under 20 bits gives several payloads the same codeword.
        EXPECT_EQ(encode(decoded, coded.size()), coded);
        EXPECT_TRUE(decoded == payload || coded.size() < 20);
    }
}

TEST(uci_coding, every_size_survives_at_its_highest_rate_and_a_low_one)
{
    random_stream random(2, "test");
    for (unsigned size = 3; size <= max_uci_bits; ++size) {
        unsigned fewest = 20;
        while (!uci_fits(size, fewest))
            ++fewest;
        for (const unsigned coded_bits : { fewest, 3 * size + 40 }) {
            bit_vector payload(size), decoded;
            random.fill_bits(payload);
            const auto soft = soft_bits(encode(payload, coded_bits), 0.1, random);
            ASSERT_TRUE(uci_decoder(size, coded_bits).decode(soft.data(), decoded)) << size;
            ASSERT_EQ(decoded, payload) << size << " in " << coded_bits;
        }
    }
}

/// Successive cancellation as the textbook has it: every leaf is visited.
bit_vector plain_decode(const std::vector<float>& soft, const polar_code::role* roles)
{
    if (soft.size() == 1)
        return { static_cast<std::uint8_t>(*roles != polar_code::role::frozen && soft[0] < 0) };
    const unsigned half = soft.size() / 2;
    std::vector<float> child(half);
    for (unsigned i = 0; i < half; ++i)
        child[i] = std::copysign(std::min(std::abs(soft[i]), std::abs(soft[half + i])),
                                 soft[i] * soft[half + i]);
    bit_vector bits = plain_decode(child, roles);
    for (unsigned i = 0; i < half; ++i)
        child[i] = soft[half + i] + (bits[i] ? -soft[i] : soft[i]);
    const bit_vector right = plain_decode(child, roles + half);
    for (unsigned i = 0; i < half; ++i)
        bits[i] ^= right[i];
    bits.insert(bits.end(), right.begin(), right.end());
    return bits;
}

TEST(polar_decoder, agrees_with_the_plain_version_on_noise)
{
    test::on_every_instruction_set([] {
        random_stream random(3, "test");
        for (const auto& [k, e] :
             { std::pair{ 18, 32 }, { 33, 160 }, { 111, 2880 }, { 800, 1000 } }) {
            const polar_code code(k, e);
            const auto soft = soft_bits(bit_vector(code.length), 5, random);
            const polar_code::word fast = polar_decoder(code).decode(soft.data());
            const bit_vector plain = plain_decode(soft, code.roles.data());
            for (unsigned i = 0; i < code.length; ++i)
                ASSERT_EQ(fast[i], plain[i]) << k << " bit " << i;
        }
    });
}

TEST(polar_decoder, the_list_holds_valid_words_in_order_and_beats_one_path)
{
    test::on_every_instruction_set([] {
        random_stream random(4, "test");
        const polar_code code(22, 256);
        const polar_decoder decoder(code);
        bit_vector block(22);
        unsigned single_errors = 0, list_errors = 0;
        for (unsigned trial = 0; trial < 300; ++trial) {
            random.fill_bits(block);
            const auto sent = code.encode(block.data());
            bit_vector coded(code.length);
            for (unsigned i = 0; i < code.length; ++i)
                coded[i] = sent[i];
            const auto soft = soft_bits(coded, 2.2, random);
            single_errors += decoder.decode(soft.data()).limbs != sent.limbs;

            bool found = false;
            float previous = HUGE_VALF;
            for (const auto& word : decoder.decode_list(soft.data())) {
                found |= word.limbs == sent.limbs;
                ASSERT_TRUE(code.extract(word, block.data()));
                float correlation = 0;
                for (unsigned i = 0; i < code.length; ++i)
                    correlation += word[i] ? -soft[i] : soft[i];
                ASSERT_LE(correlation, previous + 1e-2);
                previous = correlation;
            }
            list_errors += !found;
        }
        EXPECT_GT(single_errors, 40);
        EXPECT_LT(5 * list_errors, single_errors);
    });
}

TEST(uci_coding, noise_seldom_passes_the_crc)
{
    random_stream random(5, "test");
    uci_decoder decoder(22, 160);
    unsigned passed = 0;
    bit_vector decoded;
    for (unsigned trial = 0; trial < 2000; ++trial)
        passed += decoder.decode(soft_bits(bit_vector(160), 1e3, random).data(), decoded);
    EXPECT_LT(passed, 20); // 8 paths of 2048 make 8
}

} // namespace
} // namespace gr::nru
