#pragma once

#include "access/busy_intervals.h"
#include "sync/output.h"
#include "trial/gate.h"
#include "trial/result.h"

#include <pmt/pmt.h>

// Every message is a PDU: a dictionary, and a vector of bytes with one bit in each. Its keys are
// those of the matching line of JSON, less any whose value is null. Each reader returns nothing
// for a message that is not what it takes, and never throws.

namespace gr::nru {

pmt::pmt_t to_pdu(const occasion_result& result);
std::optional<occasion_result> read_result(const pmt::pmt_t& pdu);

pmt::pmt_t to_pdu(const gate_decision& made);
pmt::pmt_t to_pdu(const gate_audit& audit);

struct decision_note {
    slot_index slot;
    unsigned rnti;
    channel_kind channel;
    bool is_withheld;
};
std::optional<decision_note> read_decision(const pmt::pmt_t& pdu);

/// A user's payload, on its way into the source and out again as `sent`.
struct payload_note {
    std::optional<slot_index> slot;
    std::optional<unsigned> rnti;
    /// Absent when the UE stays silent.
    std::optional<pucch::uci> uci;
};
pmt::pmt_t to_pdu(const payload_note& note);
std::optional<payload_note> read_payload(const pmt::pmt_t& pdu);

pmt::pmt_t to_pdu(const access::busy_interval& interval);
pmt::pmt_t to_pdu(const sync::event& event);

/// The dictionary of one of our own PDUs as a line of JSON.
std::string metadata_as_json(const pmt::pmt_t& pdu);

} // namespace gr::nru
