#pragma once

#include "harq/dci.h"

namespace gr::nru::harq {

/// What a PDSCH really holds of one TB, which is one packet.
struct tb_payload {
    bool is_first = true;
    block_set sent;
    /// Those of `sent` that another transmission overwrote.
    block_set preempted;
};

/// One assignment as the gNB sends it. Every code block of `dci` is marked as decoding.
struct transmission {
    assignment dci;
    per_tb<tb_payload> payloads;
};

/// Where a packet is kept.
struct packet_place {
    unsigned cell = 0;
    unsigned process = 0;
    unsigned tb = 0;
};

} // namespace gr::nru::harq
