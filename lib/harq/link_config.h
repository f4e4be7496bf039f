#pragma once

#include "harq/dci.h"
#include "support/field.h"

namespace gr::nru::harq {

/// What the gNB does about a PDSCH whose feedback it did not get.
enum class recovery { retransmit, same_nfi, one_shot };

/// A PUSCH ahead of the trial's own in each of its slots, clear of the PUCCH. It is not
/// transmitted: it only takes part in the UE's choice of a channel.
enum class rival_pusch { none, idle_dai, no_dai };

/// The gNB's traffic and policy. docs/harq.md describes the keys, which have the same names.
struct scheduling_config {
    double load = 0.8;
    unsigned code_blocks = 8;
    double two_tb_rate = 0.8;
    double fallback_rate = 0.05;
    double release_rate = 0.02;
    double untimed_rate = 0;
    double group_switch_rate = 0;
    double one_shot_rate = 0;
    double preemption_rate = 0;
    double assumed_loss_rate = 0.1;
    unsigned max_transmissions = 4;
    unsigned max_requests = 2;
    recovery after_lost_feedback = recovery::retransmit;
    bool modulation_only = false;
    bool other_group_fields = false;
    bool ul_dai_per_group = false;
    harq::rival_pusch rival_pusch = rival_pusch::none;
};

struct downlink_errors {
    double missed_dci = 0;
    double missed_grant = 0;
    double block_error_rate = 0.03;
    double combined_error_rate = 0.003;
    double error_correlation = 0.5;
    double tb_crc_error_rate = 0;
};

struct link_config {
    config rrc;
    scheduling_config scheduling;
    downlink_errors errors;
};

/// Reads a trial's `uci.harq`. Every key has a default.
link_config read_link_config(const field& map);

/// The bits of this DCI that size or acknowledge a PDSCH: FDRA, MCS and the HARQ fields
/// (TS 38.212 7.3.1.2).
unsigned dci_bits(const link_config& config, const assignment& dci);

} // namespace gr::nru::harq
