#include "pucch/rx/coded_demodulator.h"

#include "support/vector_math.h"

namespace gr::nru::pucch {
namespace {

/// Small-block payloads that get a full score when the likeliest is in doubt.
constexpr unsigned rivals = 16;

/// Beyond this size the union bound over all payloads asks more than the decoder does.
constexpr unsigned max_bounded_bits = 64;

/// Users trust a block that passed a CRC, so noise may give one 2^4 times less often than a false
/// alarm.
constexpr int crc_caution_bits = 4;

} // namespace

coded_demodulator::coded_demodulator(coded_waveform& waveform, unsigned antennas)
    : d_waveform(waveform), d_antennas(antennas),
      d_pilots_measure_well(waveform.resource().format == 3 && waveform.prb_count() >= 4 &&
                            waveform.pilot_rows().size() >= 2 * waveform.where().hops.size()),
      d_equaliser(waveform, antennas), d_soft_bits(waveform.coded_bits())
{
}

void coded_demodulator::list_pilots(slot_index slot, known_rows& rows) const
{
    rows.numbers.clear();
    rows.type =
        d_waveform.resource().format == 2 ? known_rows::modulus::comb : known_rows::modulus::unit;
    for (const unsigned row : d_waveform.pilot_rows())
        rows.add(row, d_waveform.pilots(slot) + rows.numbers.size() * d_waveform.width());
}

bool coded_demodulator::decode(const task& task, const channel_fit& pilots)
{
    const float noise = task.test.noise(pilots);
    const float snr_now = pilots.level_energy / noise / pilots.values() - 1;
    const float snr_usual = task.mean_snr * pilots.elements / pilots.values();
    task.test.filter.smooth(pilots.level, std::max({ snr_now, snr_usual, 0.2F }), d_levels);
    d_waveform.demodulate(d_equaliser.run(task.received, pilots, d_levels, noise),
                          d_soft_bits.data());
    return d_decoders.get(task.size.total(), d_soft_bits.size())
        .decode(d_soft_bits.data(), d_payload);
}

void coded_demodulator::take_payload(const task& task, evidence& result) const
{
    result.message.bits.assign(d_payload.begin(), d_payload.begin() + task.size.bits);
    result.message.sr = task.size.sr && d_payload.back();
}

/// Fits the channel to the whole waveform of d_payload, and returns its margin.
float coded_demodulator::fit_payload(const task& task, evidence& result)
{
    take_payload(task, result);
    d_waveform.modulate(task.slot, result.message, task.size.sr, result.values.data());
    result.know_all_rows(d_waveform);
    task.received.fit(result.known, result.fit);
    return margin_of(task, result.fit);
}

float coded_demodulator::margin_of(const task& task, const channel_fit& fit)
{
    if (task.size.total() > max_bounded_bits)
        return 0;
    const int caution = task.size.total() > max_small_block_bits ? crc_caution_bits : 0;
    return task.test.statistic(fit) /
           task.test.threshold(fit, std::ldexp(1.0, task.size.total() + caution));
}

void coded_demodulator::decide_small_block(const task& task, evidence& result)
{
    decode(task, result.fit);
    if (d_pilots_measure_well && !task.test.needs_waveform) {
        result.margin = margin_of(task, result.fit);
        if (result.margin > decisive_margin) {
            take_payload(task, result);
            result.status = reception_status::ok;
            return;
        }
    }
    result.margin = fit_payload(task, result);
    if (result.margin < decisive_margin) {
        // The DM-RS alone is a poor guide here, so let the runners-up speak for themselves.
        const auto& ranking =
            d_decoders.get(task.size.total(), d_soft_bits.size()).likeliest(rivals);
        unsigned best = ranking.front();
        float best_margin = 0;
        for (const unsigned payload : ranking) {
            unpack_bits(payload, d_payload);
            if (const float margin = fit_payload(task, result); margin > best_margin) {
                best = payload;
                best_margin = margin;
            }
        }
        unpack_bits(best, d_payload);
        result.margin = fit_payload(task, result);
    }
    result.status = result.margin > 1 ? reception_status::ok : reception_status::dtx;
}

void coded_demodulator::decide_with_crc(const task& task, evidence& result)
{
    const presence_test& test = task.test;
    const float statistic = test.statistic(result.fit);
    const float threshold = test.threshold(result.fit, 1);
    result.margin = statistic / threshold;
    result.status = result.margin > 1 ? reception_status::crc_fail : reception_status::dtx;

    // No code works much below 1 dB a bit, and the DM-RS has its share of that energy. Where it
    // shows under a third of it, the list decoder's time is saved.
    const float pilot_share =
        static_cast<float>(result.fit.elements) / (d_antennas * d_waveform.size());
    const float hopeless =
        0.6F * test.filter.score_of_noise() + 0.35F * task.size.total() * pilot_share;
    if (statistic <= std::min(hopeless, threshold) || !decode(task, result.fit))
        return;

    if (result.margin > decisive_margin && d_pilots_measure_well && !test.needs_waveform) {
        take_payload(task, result);
        result.status = reception_status::ok;
        result.passed_crc = true;
        return;
    }
    // With eight paths, a 6-bit CRC passes one wrong block in eight: it proves nothing by itself.
    const bool crc_suffices =
        result.margin > 1 && uci_crc_bits(task.size.total(), d_soft_bits.size()) > 6;
    const float margin = fit_payload(task, result);
    if (crc_suffices || margin > 1) {
        result.margin = std::max(result.margin, margin);
        result.status = reception_status::ok;
        result.passed_crc = true;
    } else {
        list_pilots(task.slot, result.known);
        task.received.fit(result.known, result.fit);
    }
}

void coded_demodulator::decide(const occasion& received,
                               slot_index slot,
                               uci_size size,
                               const presence_test& test,
                               float mean_snr,
                               evidence& result)
{
    list_pilots(slot, result.known);
    received.fit(result.known, result.fit);
    result.passed_crc = false;
    const task task{ received, slot, size, test, mean_snr };
    if (size.total() <= max_small_block_bits)
        decide_small_block(task, result);
    else
        decide_with_crc(task, result);
}

float coded_demodulator::strength(const occasion& received, slot_index slot, uci_size)
{
    known_rows pilots;
    list_pilots(slot, pilots);
    received.correlate(pilots, d_levels);
    return energy(d_levels.data(),
                  d_waveform.where().hops.size() * d_antennas * d_waveform.prb_count());
}

} // namespace gr::nru::pucch
