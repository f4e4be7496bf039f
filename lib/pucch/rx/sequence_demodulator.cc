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

const uci& sequence_demodulator::likeliest(const occasion& received,
                                           slot_index slot,
                                           uci_size size,
                                           const presence_test& test)
{
    const uci* best = &messages(size).front();
    float best_score = 0;
    for_each_message(received, slot, size, [&](const uci& message) {
        if (const float score = test.filter.score(d_sums); score > best_score) {
            best = &message;
            best_score = score;
        }
    });
    return *best;
}

/// Format 0's message, from the first PRB of one antenna.
const uci&
sequence_demodulator::quick_guess(const occasion& received, slot_index slot, uci_size size)
{
    std::array<cfloat, subcarriers_per_prb> unshifted;
    const row_pair plain{ received.row(0, 0), d_waveform.unmodulated(slot), 0 };
    combine_rows(&plain, 1, unshifted.size(), unshifted.data());
    const uci* best = &messages(size).front();
    float strongest = 0;
    for (const uci& message : messages(size)) {
        const row_pair shifted{ unshifted.data(), d_waveform.format0_shift(message), 0 };
        cfloat sum;
        correlate_prbs(&shifted, 1, 1, &sum);
        if (std::norm(sum) > strongest) {
            best = &message;
            strongest = std::norm(sum);
        }
    }
    return *best;
}

/// Fits and tests the result's message, and returns its statistic.
float sequence_demodulator::judge(const occasion& received,
                                  slot_index slot,
                                  uci_size size,
                                  const presence_test& test,
                                  evidence& result)
{
    d_waveform.modulate(slot, result.message, size.sr, result.values.data());
    result.know_all_rows(d_waveform);
    received.fit(result.known, result.fit);
    const float statistic = test.statistic(result.fit);
    result.margin = statistic / test.threshold(result.fit, messages(size).size());
    result.status = result.margin > 1 ? reception_status::ok : reception_status::dtx;
    return statistic;
}

void sequence_demodulator::decide(const occasion& received,
                                  slot_index slot,
                                  uci_size size,
                                  const presence_test& test,
                                  float mean_snr,
                                  evidence& result)
{
    // Cyclic shifts are orthogonal, so no rival can score more than the energy that a guess leaves
    // unexplained. Above about 6 dB that nearly always settles it.
    const resource& resource = d_waveform.resource();
    if (resource.format == 0 && resource.cycling_intervals.size() == 1 && mean_snr > 4) {
        result.message = quick_guess(received, slot, size);
        const channel_fit& fit = result.fit;
        const float statistic = judge(received, slot, size, test, result);
        if (statistic * test.noise(fit) > fit.residual + fit.across_energy + fit.along_energy)
            return;
    }
    result.message = likeliest(received, slot, size, test);
    judge(received, slot, size, test, result);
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
