#include "pucch/rx/sequence_demodulator.h"

#include "support/vector_math.h"

namespace gr::nru::pucch {

sequence_demodulator::sequence_demodulator(sequence_waveform& waveform, unsigned antennas)
    : d_waveform(waveform),
      d_values(waveform.where().hops.size() * antennas * waveform.prb_count()),
      d_rows(waveform.size())
{
}

const std::vector<uci>& sequence_demodulator::messages(uci_size size)
{
    auto& known = d_messages.at(size.bits);
    if (known.empty())
        known = short_messages(d_waveform.resource(), size);
    return known;
}

template <typename Visitor>
void sequence_demodulator::for_each_message(const occasion& received,
                                            slot_index slot,
                                            uci_size size,
                                            Visitor visit)
{
    const auto every = [&](unsigned step, unsigned first, const cfloat* values) {
        known_rows rows;
        for (unsigned row = first; row < d_waveform.resource().symbols; row += step)
            rows.add(row, values + row * d_waveform.width());
        return rows;
    };
    if (d_waveform.resource().format == 0) {
        const known_rows rows = every(1, 0, d_rows.data());
        for (const uci& message : messages(size)) {
            d_waveform.modulate(slot, message, size.sr, d_rows.data());
            received.correlate(rows, d_sums);
            visit(message);
        }
        return;
    }
    // Format 1's messages differ only by a factor on the data rows.
    received.correlate(every(2, 0, d_waveform.unmodulated(slot)), d_pilot_sums);
    received.correlate(every(2, 1, d_waveform.unmodulated(slot)), d_data_sums);
    for (const uci& message : messages(size)) {
        const cfloat undo = std::conj(sequence_waveform::format1_symbol(message.bits));
        for (unsigned i = 0; i < d_values; ++i)
            d_sums[i] = d_pilot_sums[i] + undo * d_data_sums[i];
        visit(message);
    }
}

void sequence_demodulator::decide(const occasion& received,
                                  slot_index slot,
                                  uci_size size,
                                  const presence_test& test,
                                  float,
                                  evidence& result)
{
    const uci* best = &messages(size).front();
    float best_score = 0;
    for_each_message(received, slot, size, [&](const uci& message) {
        if (const float score = test.filter.score(d_sums); score > best_score) {
            best = &message;
            best_score = score;
        }
    });
    result.message = *best;
    d_waveform.modulate(slot, *best, size.sr, result.values.data());
    result.know_all_rows(d_waveform);
    received.fit(result.known, result.fit);
    result.margin = test.statistic(result.fit) / test.threshold(result.fit, messages(size).size());
    result.status = result.margin > 1 ? reception_status::ok : reception_status::dtx;
}

float sequence_demodulator::strength(const occasion& received, slot_index slot, uci_size size)
{
    float strongest = 0;
    for_each_message(received, slot, size, [&](const uci&) {
        strongest = std::max(strongest, energy(d_sums.data(), d_values));
    });
    return strongest;
}

} // namespace gr::nru::pucch
