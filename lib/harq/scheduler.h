#pragma once

#include "harq/transmission.h"
#include "harq/uplink_plan.h"
#include "harq/verdict.h"

#include <memory>

namespace gr::nru::harq {

/// The feedback of slot n first shapes the schedule of slot n + feedback_delay.
constexpr unsigned feedback_delay = 2;

enum class loop {
    /// The schedule follows the feedback.
    closed,
    /// It follows the seed alone: the gNB acts as if feedback were all ACK, or at times lost.
    open,
};

/// The `id` of the trial's own PUSCH. The rival has another.
constexpr std::int64_t own_pusch_id = 0;

struct slot_schedule {
    slot_index slot = 0;
    /// The packets that the gNB let go of, before it sent `downlink`.
    std::vector<packet_place> finished;
    std::vector<transmission> downlink;
    /// With their UL DAIs.
    std::vector<pusch> puschs;
    /// The channel, size and layout to expect. The bits are those of a UE that decodes everything.
    feedback expected;
};

/// The slot from which a run that stands at `current` must go on to reach `wanted`: the next one,
/// or, if that is far or in the past, the first of its epoch.
slot_index resume_from(std::optional<slot_index> current, slot_index wanted);

/// The gNB's side of HARQ for one UE. It knows nothing of what the UE detects or decodes.
///
/// Schedulers that are built alike and given the same feedback issue the same schedule.
class scheduler
{
public:
    /// Throws what validate() throws.
    scheduler(const link_config& config,
              const uplink_plan& plan,
              std::uint64_t seed,
              unsigned rnti,
              loop mode);
    scheduler(scheduler&&) noexcept;
    scheduler& operator=(scheduler&&) noexcept;
    ~scheduler();

    /// A slot's schedule, valid until the next slot is asked for. Slots may be left out, at a cost
    /// of at most epoch_slots steps; their feedback counts as lost. Only in open loop may time
    /// go back.
    const slot_schedule& advance(slot_index slot);

    /// Takes what was decoded in a slot, before slot + feedback_delay is asked for; later is a
    /// std::logic_error. Returns the verdicts, or nothing if the bits are absent or not of the
    /// expected size.
    std::optional<std::vector<verdict>> receive(slot_index slot,
                                                const std::optional<bit_vector>& bits);

private:
    class state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::nru::harq
