#pragma once

#include "carrier/burst.h"
#include "pucch/receiver.h"
#include "pusch/receiver.h"
#include "trial/uplink.h"

namespace gr::nru {

/// What a PUSCH adds to a result.
struct pusch_details {
    pusch::grant grant;
    pusch::outcome outcome;
    unsigned cbgs = 1;
    /// Empty unless the status is `ok`.
    bit_vector transport_block;
    /// Absent where none was expected. Each has its own status, whatever became of the data.
    std::optional<pusch::uci_reception> harq_ack;
    std::optional<pusch::uci_reception> cg_uci;
};

/// The gNB's verdict on one occasion.
struct occasion_result : pucch::result {
    slot_index slot = 0;
    unsigned rnti = 0;
    /// The symbols that were expected; for a PUSCH that was heard, from the start that was found.
    unsigned first_symbol = 0;
    unsigned end_symbol = 0;
    std::optional<pusch_details> pusch;

    channel_kind channel() const { return pusch ? channel_kind::pusch : channel_kind::pucch; }

    /// The HARQ-ACK bits, if any were decoded.
    const bit_vector* harq_ack() const;
};

/// The line that `nru rx` prints.
std::string to_json(const occasion_result& result);

/// A line that `nru tx --sent` lists. `transport_block` is for a PUSCH.
std::string to_json(const uplink& sent, channel_kind channel, const bit_vector& transport_block);

/// Bits as hex digits, the first bit highest.
std::string to_hex(const bit_vector& bits);

} // namespace gr::nru
