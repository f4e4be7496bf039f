#include "ldpc/decoder.h"

#include "common/checks.h"
#include "support/random.h"

#include <algorithm>

namespace gr::nru::ldpc {
namespace {

bit_vector random_word(const code& code, random_stream& random)
{
    bit_vector word(code.word_bits());
    random.fill_bits(word);
    code.encode(word.data());
    return word;
}

/// BPSK in Gaussian noise, of the first columns that are not punctured.
std::vector<soft_bit> receive(
    const code& code, const bit_vector& word, unsigned columns, double snr, random_stream& random)
{
    std::vector<soft_bit> soft(word.size());
    for (unsigned i = 0; i < columns * code.lifting_size; ++i) {
        const unsigned place = punctured_columns * code.lifting_size + i;
        const double value = (word[place] ? -1 : 1) + random.gaussian().real() / std::sqrt(snr);
        soft[place] = std::lround(soft_bit_per_nat * 4 * snr * value);
    }
    return soft;
}

int plain_min_star(int a, int b)
{
    return std::max(std::min({ a, b, (a + b + 1) / 2 - 13 }), std::min(a, b) / 2);
}

/// The decoder's rule, one check at a time, on a word in its natural order.
class plain_decoder
{
public:
    plain_decoder(const code& code, std::vector<soft_bit> word)
        : beliefs(std::move(word)), d_code(code), d_messages(code.word_bits() * max_row_weight)
    {
    }

    void iterate(unsigned rows)
    {
        for (unsigned row = 0; row < rows; ++row)
            for (unsigned check = 0; check < d_code.lifting_size; ++check)
                update(row, check);
    }

    std::vector<soft_bit> beliefs;

private:
    void update(unsigned row, unsigned check)
    {
        const unsigned size = d_code.lifting_size;
        const auto& edges = d_code.rows[row];
        const auto belief = [&](unsigned i) -> soft_bit& {
            return beliefs[edges[i].column * size + (check + edges[i].shift) % size];
        };
        int* messages = &d_messages[(row * size + check) * max_row_weight];
        int least = max_soft_bit, others = max_soft_bit;
        bool parity = false;
        for (unsigned i = 0; i < edges.size(); ++i) {
            belief(i) -= messages[i];
            const int reliability = std::min<int>(std::abs(belief(i)), max_soft_bit);
            others = plain_min_star(others, std::max(least, reliability));
            least = std::min(least, reliability);
            parity ^= belief(i) < 0;
        }
        for (unsigned i = 0; i < edges.size(); ++i) {
            const int size = std::abs(belief(i)) == least ? others : plain_min_star(least, others);
            messages[i] = parity != (belief(i) < 0) ? -size : size;
            belief(i) += messages[i];
        }
    }

    const code& d_code;
    std::vector<int> d_messages;
};

TEST(ldpc_code, every_word_fulfils_every_check_at_all_51_lifting_sizes)
{
    random_stream random(1, "test");
    for (const auto graph : { base_graph::one, base_graph::two }) {
        unsigned sizes = 0;
        for (unsigned size = 1; size < max_lifting_size; ++sizes) {
            size = lifting_size_from(size + 1);
            const code code(graph, size);
            const bit_vector word = random_word(code, random);
            unsigned broken = 0;
            for (const auto& row : code.rows)
                for (unsigned check = 0; check < size; ++check) {
                    unsigned sum = 0;
                    for (const edge& edge : row)
                        sum ^= word[edge.column * size + (check + edge.shift) % size];
                    broken += sum;
                }
            EXPECT_EQ(broken, 0) << size;
        }
        EXPECT_EQ(sizes, 51);
    }
}

void compare_with_plain_decoder(const code& code, unsigned rows, double snr)
{
    random_stream random(code.lifting_size, "test");
    const bit_vector word = random_word(code, random);
    const unsigned columns = message_columns(code.graph) + rows - punctured_columns;
    const auto received = receive(code, word, columns, snr, random);
    plain_decoder plain(code, received);
    decoder fast(code);
    fast.load(received.data());
    for (int iteration = 0; iteration < 10; ++iteration) {
        plain.iterate(rows);
        fast.iterate();
        bit_vector expected(code.message_bits()), decided(code.message_bits());
        const auto end = plain.beliefs.begin() + expected.size();
        std::transform(plain.beliefs.begin(), end, expected.begin(), [](int x) { return x < 0; });
        ASSERT_EQ(fast.decide(decided.data()), std::count(plain.beliefs.begin(), end, 0) == 0);
        ASSERT_EQ(decided, expected) << code.lifting_size;
    }
    EXPECT_EQ(fast.converged(), snr > 1) << code.lifting_size;
}

TEST(ldpc_decoder, agrees_with_the_plain_rule_bit_for_bit)
{
    test::on_every_instruction_set([] {
        for (const auto graph : { base_graph::one, base_graph::two })
            for (const unsigned size : { 3, 15, 32, 52, 240 })
                for (const double snr : { 0.2, 3.0 })
                    compare_with_plain_decoder(code(graph, size), 12, snr);
    });
}

TEST(ldpc_kernels, sums_agree_with_plain_loops_at_every_length)
{
    test::on_every_instruction_set([] {
        random_stream random(1, "test");
        for (unsigned count = 0; count < 80; ++count) {
            std::vector<soft_bit> values(count), sums(count), expected(count);
            unsigned magnitudes = 0;
            for (unsigned i = 0; i < count; ++i) {
                values[i] = random.below(2047) - 1023;
                sums[i] = random.below(2047) - 1023;
                expected[i] = std::clamp(values[i] + sums[i], -1023, 1023);
                magnitudes += std::min(std::abs(values[i]), 700);
            }
            add_soft_bits(values.data(), count, sums.data());
            EXPECT_EQ(sums, expected);
            EXPECT_EQ(sum_of_magnitudes(values.data(), count, 700), magnitudes);
        }
    });
}

unsigned errors_in_100(const code& code, unsigned columns, double eb_n0_db)
{
    random_stream random(1, "test");
    const double snr = from_db(eb_n0_db) * message_columns(code.graph) / columns;
    decoder decoder(code);
    bit_vector message(code.message_bits());
    unsigned errors = 0;
    for (int trial = 0; trial < 100; ++trial) {
        const bit_vector word = random_word(code, random);
        decoder.load(receive(code, word, columns, snr, random).data());
        for (int i = 0; i < 20 && (i == 0 || !decoder.converged()); ++i)
            decoder.iterate();
        decoder.decide(message.data());
        errors += !std::equal(message.begin(), message.end(), word.begin());
    }
    return errors;
}

TEST(ldpc_decoder, works_close_to_the_capacity_of_bpsk)
{
    // The limits of Eb/N0 are 1.06 dB at rate 2/3 and -0.96 dB at rate 1/5.
    EXPECT_LE(errors_in_100(code(base_graph::one, 240), 33, 2.0), 5);
    EXPECT_LE(errors_in_100(code(base_graph::two, 240), 50, 0.4), 5);
    EXPECT_EQ(errors_in_100(code(base_graph::one, 240), 33, 0.8), 100);
}

} // namespace
} // namespace gr::nru::ldpc
