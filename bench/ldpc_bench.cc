#include "fft_unit.h"

#include "ldpc/transport_decoder.h"
#include "ldpc/transport_encoder.h"
#include "support/random.h"

namespace gr::nru::ldpc {
namespace {

/// Loads a noisy word of graph 1 with Z = 384, runs six iterations with the stopping test after
/// each, and decides the message.
void ldpc_six_iterations(benchmark::State& state, unsigned coded_bits, double peer, double target)
{
    const code code(base_graph::one, max_lifting_size);
    random_stream random(1, "bench");
    bit_vector word(code.word_bits());
    random.fill_bits(word);
    code.encode(word.data());
    std::vector<soft_bit> received(word.size());
    for (unsigned i = 0, place = punctured_columns * code.lifting_size; i < coded_bits;
         ++i, ++place)
        received[place] =
            soft_bit_per_nat * (word[place] ? -1 : 1) * (10 + 6.3 * random.gaussian().real());

    decoder decoder(code);
    bench::run_in_fft_units(state, peer, target, [&] {
        decoder.load(received.data());
        for (int iteration = 0; iteration < 6; ++iteration) {
            decoder.iterate();
            benchmark::DoNotOptimize(decoder.converged());
        }
        decoder.decide(word.data());
    });
}
BENCHMARK_CAPTURE(ldpc_six_iterations, 9600_bits, 9600, 69.5, 60);
BENCHMARK_CAPTURE(ldpc_six_iterations, 25344_bits, 25344, 325, 280);

/// The transport block of one 64QAM interlace.
void ulsch_encode(benchmark::State& state)
{
    const transport_format format(5248, 567.0 / 1024);
    const transmission sent{ 6, 1584 };
    transport_encoder encoder(format);
    bit_vector bits(format.tbs);
    random_stream(1, "bench").fill_bits(bits);
    std::vector<std::uint8_t> labels(sent.symbols);
    bench::run_in_fft_units(state, bench::no_figure, bench::no_figure,
                            [&] { encoder.encode(bits, sent, labels.data()); });
}
BENCHMARK(ulsch_encode);

} // namespace
} // namespace gr::nru::ldpc
