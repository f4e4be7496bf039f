// All tests of the blocks are in one file, since GNU Radio's headers are slow to compile.
#include "blocks/loopback.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "common/draw.h"
#include "support/random.h"

#include <gnuradio/nru/transmit.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cstring>
#include <thread>

namespace gr::nru::test {
namespace {

constexpr const char* closed_loop_with_lbt = R"(
slots: 12
harq_loop: closed
carrier: {scs_khz: 15, n_prb: 10}
ues:
  - rnti: 1
    pucch: {format: 3, symbols: 8, starting_prb: 1, prbs: 4}
    uci: {harq: {codebook: type2, load: 1}}
  - rnti: 2
    pusch: {interlaces: [5, 6, 7, 8], symbols: 12, mcs: 10, max_transmissions: 4}
lbt: {type: 2a}
channel:
  snr_db: 5
  interference: [{load: 0.3, power_dbm: -60}]
)";

/// Copies its input in pieces of random length, and keeps what it copied.
class chopper : public gr::block
{
public:
    chopper(std::size_t item_size, unsigned longest, std::uint64_t seed)
        : gr::block("chopper", streams(1, item_size), streams(1, item_size)),
          d_item_size(item_size), d_longest(longest), d_random(seed, "pieces", item_size)
    {
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int count = std::min(
            { room, available[0], static_cast<int>(std::pow(d_longest + 1, d_random.uniform())) });
        std::memcpy(outputs[0], inputs[0], count * d_item_size);
        copied.append(static_cast<const char*>(inputs[0]), count * d_item_size);
        consume_each(count);
        // Lets the next block see this piece by itself.
        std::this_thread::yield();
        return count;
    }

    std::string copied;

private:
    std::size_t d_item_size;
    unsigned d_longest;
    random_stream d_random;
};

/// A flowgraph that fails the test, and does not hang it, if it never ends.
void run_to_its_end(gr::top_block& graph)
{
    constexpr unsigned polls_in_two_minutes = 600;
    unsigned polls = 0;
    run_until(graph, [&] { return ++polls < polls_in_two_minutes; });
    if (polls >= polls_in_two_minutes)
        throw std::runtime_error("the flowgraph did not end by itself");
}

/// Every block of a link. With a seed, a chopper stands on each stream between them.
class chain
{
public:
    chain(const trial& trial, std::optional<std::uint64_t> seed)
        : source(uci_source::make(trial, {}, trial.slots())), modulator(ofdm_mod::make(trial)),
          air(channel_emulator::make(trial)), detector(lbt_detector::make(trial)),
          board(scoreboard::make(trial)), d_seed(seed)
    {
        const auto gate = lbt_gate::make(trial);
        const auto mapper = interlace_mapper::make(trial);
        const std::array<gr::block_sptr, 2> modulators = { pucch_modulator::make(trial, 1),
                                                           pusch_modulator::make(trial, 2) };
        for (int ue = 0; ue < 2; ++ue) {
            join(source, ue, gate, ue);
            join(gate, ue, modulators[ue], 0);
            join(modulators[ue], 0, mapper, ue);
        }
        join(interference_source::make(trial), 0, detector, 0);
        join(detector, 0, gate, 2);

        const auto decoder = uplink_receiver::make(trial);
        const std::vector<gr::block_sptr> line = {
            mapper, modulator, air, synchroniser::make(trial), ofdm_demod::make(trial), decoder
        };
        for (std::size_t i = 1; i < line.size(); ++i)
            join(line[i - 1], 0, line[i], 0);

        for (const gr::block_sptr& listener : std::array<gr::block_sptr, 2>{ source, board }) {
            graph->msg_connect(decoder, "results", listener, "results");
            graph->msg_connect(gate, "decisions", listener, "decisions");
        }
        record(decoder, "results", results,
               [](const pmt::pmt_t& pdu) { return to_json(read_result(pdu).value()); });
        record(gate, "decisions", decisions, metadata_as_json);
    }

    const gr::top_block_sptr graph = gr::make_top_block("chain");
    const uci_source::sptr source;
    const ofdm_mod::sptr modulator;
    const channel_emulator::sptr air;
    const lbt_detector::sptr detector;
    const scoreboard::sptr board;
    std::vector<std::string> results;
    std::vector<std::string> decisions;
    /// The one behind the channel.
    std::shared_ptr<chopper> received;

private:
    void join(const gr::block_sptr& from, int output, const gr::block_sptr& to, int input)
    {
        if (!d_seed) {
            graph->connect(from, output, to, input);
            return;
        }
        const std::size_t size = from->output_signature()->sizeof_stream_item(output);
        const auto between =
            gnuradio::make_block_sptr<chopper>(size, size <= sizeof(cfloat) ? 5000 : 20, ++*d_seed);
        graph->connect(from, output, between, 0);
        graph->connect(between, 0, to, input);
        if (from == air)
            received = between;
    }

    void record(const gr::block_sptr& sender,
                const std::string& port,
                std::vector<std::string>& lines,
                std::string (*describe)(const pmt::pmt_t&))
    {
        const auto take = [&lines, describe](const pmt::pmt_t& pdu) {
            lines.push_back(describe(pdu));
        };
        graph->msg_connect(sender, port, gnuradio::make_block_sptr<message_sink>(take), "in");
    }

    std::optional<std::uint64_t> d_seed;
};

trial short_trial(std::uint64_t seed, std::uint64_t slots)
{
    return trial::parse(closed_loop_with_lbt,
                        { fmt::format("seed={}", seed), fmt::format("slots={}", slots) });
}

/// Each run costs some twenty threads, so there are fewer than RapidCheck's hundred.
template <typename Property>
void check(unsigned cases, Property property)
{
    rc::detail::TestParams parameters = rc::detail::configuration().testParams;
    parameters.maxSuccess = cases;
    parameters.disableShrinking = true;
    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
    if (!result.template is<rc::detail::SuccessResult>()) {
        rc::detail::printResultMessage(result, std::cerr);
        FAIL();
    }
}

TEST(flowgraph, nothing_depends_on_how_the_streams_are_cut)
{
    check(8, [] {
        const trial trial = short_trial(draw(1, 1000), draw(5, 20));
        chain whole(trial, std::nullopt), cut(trial, draw(0, 1000)),
            cut_otherwise(trial, draw(2000, 3000));
        for (chain* each : { &whole, &cut, &cut_otherwise })
            run_to_its_end(*each->graph);
        RC_ASSERT(whole.results.size() >= trial.slots());
        RC_ASSERT(cut.results == whole.results);
        RC_ASSERT(cut.decisions == whole.decisions);
        RC_ASSERT(cut.board->scores() == whole.board->scores());
        RC_ASSERT(cut.received->copied.size() ==
                  trial.slots() * trial.samples_per_slot() * sizeof(cfloat));
        const bool have_same_samples = cut.received->copied == cut_otherwise.received->copied;
        RC_ASSERT(have_same_samples);
    });
}

std::uint64_t count_in(const std::string& score, const std::string& name)
{
    const std::string key = '"' + name + "\":";
    return std::stoull(score.substr(score.find(key) + key.size()));
}

TEST(flowgraph, a_closed_loop_with_lbt_ends_by_itself_with_every_result)
{
    check(60, [] {
        const trial trial = short_trial(draw(1, 1000), draw(1, 10));
        chain link(trial, std::nullopt);
        run_to_its_end(*link.graph);
        const auto scores = link.board->scores();
        const auto total = [&](const std::string& name) {
            return count_in(scores[0], name) + count_in(scores[1], name);
        };
        const auto refusals = std::count_if(
            link.decisions.begin(), link.decisions.end(), [](const std::string& line) {
                return line.find("\"rb_set\":null") != std::string::npos;
            });
        RC_ASSERT(count_in(scores[1], "occasions") == trial.slots());
        RC_ASSERT(total("occasions") == link.results.size());
        RC_ASSERT(total("wanted") == link.decisions.size());
        RC_ASSERT(total("withheld") == static_cast<std::uint64_t>(refusals));
        RC_ASSERT(link.board->malformed_messages() + link.source->malformed_messages() == 0U);
        // The same through the hierarchical blocks.
        RC_ASSERT(run(trial) == scores);
    });
}

TEST(flowgraph, malformed_messages_are_counted_and_change_nothing)
{
    const trial trial = short_trial(1, 10);
    chain clean(trial, std::nullopt), pestered(trial, std::nullopt);
    const pmt::pmt_t circle =
        pmt::cons(pmt::cons(pmt::intern("slot"), pmt::from_long(1)), pmt::PMT_NIL);
    pmt::set_cdr(circle, circle);
    const std::array messages = { pmt::PMT_NIL, pmt::from_double(NAN),
                                  pmt::cons(pmt::PMT_T, pmt::PMT_F),
                                  pmt::cons(pmt::make_dict(), pmt::make_u8vector(3, 7)),
                                  pmt::cons(circle, pmt::PMT_NIL) };
    for (const pmt::pmt_t& message : messages) {
        for (const char* port : { "pdus", "results", "decisions" })
            pestered.source->_post(pmt::intern(port), message);
        for (const char* port : { "sent", "results", "decisions" })
            pestered.board->_post(pmt::intern(port), message);
    }
    run_to_its_end(*clean.graph);
    run_to_its_end(*pestered.graph);
    pmt::set_cdr(circle, pmt::PMT_NIL);

    EXPECT_EQ(pestered.source->malformed_messages(), 3 * messages.size());
    EXPECT_EQ(pestered.board->malformed_messages(), 3 * messages.size());
    EXPECT_EQ(pestered.board->scores(), clean.board->scores());
}

/// Mainly for ThreadSanitizer.
TEST(flowgraph, settings_change_and_scores_are_read_while_it_runs)
{
    const trial trial = short_trial(1, 100);
    chain link(trial, std::nullopt);
    std::atomic<bool> has_ended{ false };
    std::thread user([&] {
        for (unsigned turn = 0; !has_ended; ++turn) {
            link.modulator->set_gain_db(-1.0 * (turn % 3));
            link.air->set_snr_db(turn % 20);
            link.detector->set_threshold_dbm(-72.0 + turn % 10);
            link.board->table();
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    });
    EXPECT_NO_THROW(run_to_its_end(*link.graph));
    has_ended = true;
    user.join();
    EXPECT_EQ(count_in(link.board->scores()[1], "occasions"), trial.slots());
}

} // namespace
} // namespace gr::nru::test
