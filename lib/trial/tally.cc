#include "trial/tally.h"

#include <algorithm>

namespace gr::nru {

tally::tally(const trial_config& trial, const ue_config& ue, channel_kind channel)
    : d_trial(trial), d_ue(ue), d_channel(channel)
{
    if (channel == channel_kind::pusch)
        d_transport_block.resize(pusch::geometry(trial.carrier, *ue.pusch).format.tbs);
}

/// TS 38.104 8.3.1.
void tally::add_silence(unsigned expected_bits, const occasion_result& result)
{
    ++d_counts[silent];
    d_counts[false_alarms] += result.status != reception_status::dtx;
    d_counts[silent_with_bits] += expected_bits > 0;
    d_counts[silent_bits] += expected_bits;
    if (const bit_vector* bits = result.harq_ack())
        d_counts[silent_acks] += std::count(bits->begin(), bits->end(), 1);
}

/// TS 38.104 8.3.2 and 8.3.3. A bit that was not decoded counts as NACK.
void tally::add_bits(const bit_vector& bits, const bit_vector* received)
{
    unsigned acks = 0;
    for (unsigned i = 0; i < bits.size(); ++i) {
        const bool heard_ack = received != nullptr && i < received->size() && (*received)[i];
        acks += bits[i];
        d_counts[acks_missed] += bits[i] && !heard_ack;
        d_counts[nacks_to_ack] += !bits[i] && heard_ack;
    }
    d_counts[acks_sent] += acks;
    d_counts[nacks_sent] += bits.size() - acks;
    d_counts[sent_with_ack] += acks > 0;
    d_counts[sent_with_nack] += acks < bits.size();
}

/// Returns whether the transport block came through.
bool tally::add_pusch(const uplink& uplink, const occasion_result& result)
{
    const pusch_details& got = *result.pusch;
    const pusch::grant& grant = uplink.grant;
    d_counts[cbgs_sent] += (grant.cbgti & pusch::cbg_mask((1U << got.cbgs) - 1)).count();
    d_counts[late_starts] += result.measured && result.first_symbol != d_ue.pusch->start_symbol;
    if (const bit_vector bits = uplink.uci_on(d_channel).bits; !bits.empty()) {
        ++d_counts[uci_sent];
        d_counts[uci_errors] += result.harq_ack() == nullptr || *result.harq_ack() != bits;
    }
    if (got.cg_uci) {
        ++d_counts[cg_uci_sent];
        d_counts[cg_uci_errors] += got.cg_uci->bits != pusch::cg_uci_of(*d_ue.pusch, grant);
    }
    if (result.status != reception_status::ok)
        return false;
    pusch::fill_transport_block(d_trial.seed, d_ue.rnti, grant.first_slot, d_transport_block);
    if (got.transport_block != d_transport_block)
        return false;
    if (auto [last, is_new] = d_delivered.try_emplace(grant.process, grant.first_slot);
        is_new || last->second != grant.first_slot) {
        last->second = grant.first_slot;
        ++d_counts[blocks_delivered];
        d_counts[bits_delivered] += d_transport_block.size();
    }
    return true;
}

void tally::add(const uplink& uplink, const expectation& expected, const occasion_result& result)
{
    ++d_counts[occasions];
    if (result.status == reception_status::lost) {
        ++d_counts[lost];
        return;
    }
    const transmission& how = uplink.on(d_channel);
    d_counts[wanted] += how.is != transmission::state::absent;
    d_counts[withheld] += how.is == transmission::state::withheld;
    d_counts[false_srs] += result.message.sr && !(how.is_sent() && uplink.sr);
    if (result.pusch) {
        d_counts[grants] += uplink.grant.repetition == 0;
        d_counts[blocks] += uplink.grant.new_data();
    }
    if (!how.is_sent()) {
        add_silence(expected.bits_on(d_channel), result);
        return;
    }

    const pucch::uci message = uplink.uci_on(d_channel);
    const bool is_ok = result.status == reception_status::ok;
    const bool is_right =
        result.pusch ? add_pusch(uplink, result) : is_ok && result.message == message;
    ++d_counts[sent];
    d_counts[block_errors] += !is_right;
    d_counts[undetected_errors] += is_ok && !is_right;
    d_counts[srs_sent] += message.sr;
    d_counts[srs_missed] += message.sr && !result.message.sr;
    add_bits(message.bits, result.harq_ack());
}

score tally::to_score() const
{
    static constexpr std::array<const char*, counter_count> names = {
        "occasions",      "lost",          "wanted",       "withheld",
        "sent",           "silent",        "block_errors", "undetected_errors",
        "false_alarms",   "sent_with_ack", "acks_sent",    "acks_missed",
        "sent_with_nack", "nacks_sent",    "nacks_to_ack", "silent_with_bits",
        "silent_bits",    "silent_acks",   "srs_sent",     "srs_missed",
        "false_srs",      "grants",        "blocks",       "blocks_delivered",
        "bits_delivered", "cbgs_sent",     "late_starts",  "uci_sent",
        "uci_errors",     "cg_uci_sent",   "cg_uci_errors"
    };
    score result{ d_ue.rnti, d_channel, {} };
    for (unsigned i = 0; i < counter_count; ++i)
        if (i < srs_sent || (i < grants) == (d_channel == channel_kind::pucch))
            result.counts[names[i]] = d_counts[i];
    return result;
}

} // namespace gr::nru
