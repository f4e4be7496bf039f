#pragma once

#include "trial/schedule.h"

#include <functional>

namespace gr::nru {

/// Which part of a slot was recorded, and what was corrected on the way.
struct slot_extent {
    slot_index number = 0;
    unsigned first_symbol = 0;
    unsigned end_symbol = symbols_per_slot;
    /// Removed by the synchroniser, and added back to each result.
    double cfo_hz = 0;
    /// The recording should have gone on. An occasion that its end cuts through is then `lost`.
    bool is_cut_short = false;
};

/// Decodes every occasion that the gNB expects. Of each payload it knows only the size.
class gnb_receiver
{
public:
    /// The trial must outlive it.
    gnb_receiver(const trial_config& trial, unsigned antennas, slot_index first_slot);

    using listener = std::function<void(const occasion_result&)>;

    /// Reports the occasions that lie wholly in the extent, in time order. Those of slots that
    /// were skipped since the last call come first, as `lost`.
    void receive(const grid_view& grid, const slot_extent& slot, const listener& report);

    /// A longer gap is not listed occasion by occasion.
    static constexpr slot_index max_listed_gap = 10'000'000;
    slot_index unlisted_slots() const { return d_unlisted_slots; }

private:
    struct station {
        const ue_config* ue;
        gnb_schedule schedule;
        /// Its position in the PUCCH receiver.
        unsigned pucch_index;
        std::optional<pusch::receiver> pusch;
        unsigned cbgs;
        std::array<occasion_result, 2> results;
    };

    /// A null grid means that the slot is lost.
    void receive_slot(const grid_view* grid, const slot_extent& slot, const listener& report);
    void open_occasions(station& station, const grid_view* grid, const slot_extent& slot);
    static void receive_pusch(station& station,
                              const expectation& expected,
                              const grid_view* grid,
                              occasion_result& result);

    std::vector<station> d_stations;
    pucch::receiver d_pucch;
    std::vector<pucch::receiver::request> d_requests;
    std::vector<std::pair<station*, occasion_result*>> d_open;
    std::optional<slot_index> d_next_slot;
    slot_index d_unlisted_slots = 0;
};

} // namespace gr::nru
