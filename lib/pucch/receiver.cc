#include "pucch/receiver.h"

#include "pucch/rx/joint_detector.h"
#include "pucch/sharing.h"

#include <numeric>

namespace gr::nru::pucch {
namespace {

/// UEs that may share resource elements, directly or through others.
struct group {
    std::optional<joint_detector> joint;
    std::vector<joint_detector::participant> expected;
};

} // namespace

struct receiver::state {
    std::vector<ue_receiver> ues;
    /// Each UE's group is kept at the position of the group's first UE.
    std::vector<unsigned> leader;
    std::vector<group> groups;
};

receiver::receiver(const carrier& carrier,
                   const std::vector<config>& ues,
                   unsigned antennas,
                   double false_alarm)
    : d_state(std::make_unique<state>())
{
    auto& leader = d_state->leader;
    leader.resize(ues.size());
    std::iota(leader.begin(), leader.end(), 0);
    std::vector<sharing> worst(ues.size(), sharing::apart);
    for (const auto& [a, b, how] : shared_pairs(carrier, ues)) {
        const unsigned kept = std::min(leader[a], leader[b]);
        const unsigned merged = std::max(leader[a], leader[b]);
        std::replace(leader.begin(), leader.end(), merged, kept);
        worst[kept] = std::max({ worst[kept], worst[merged], how });
    }

    d_state->ues.reserve(ues.size());
    d_state->groups.resize(ues.size());
    for (unsigned ue = 0; ue < ues.size(); ++ue) {
        d_state->ues.emplace_back(carrier, ues[ue], antennas, false_alarm);
        if (leader[ue] == ue && worst[ue] != sharing::apart)
            d_state->groups[ue].joint.emplace(carrier, antennas,
                                              worst[ue] <= sharing::by_cover_code);
    }
}

receiver::~receiver() = default;

void receiver::receive(const grid_view& grid, slot_index slot, const std::vector<request>& requests)
{
    for (const auto& [ue, bits, result] : requests) {
        d_state->ues[ue].begin(grid, slot, bits);
        d_state->groups[d_state->leader[ue]].expected.push_back({ &d_state->ues[ue], result });
    }
    for (auto& [joint, expected] : d_state->groups) {
        if (expected.size() > 1) {
            joint->receive(grid, expected);
        } else if (expected.size() == 1) {
            expected[0].ue->detect(grid, {});
            expected[0].ue->conclude(*expected[0].result);
        }
        expected.clear();
    }
}

} // namespace gr::nru::pucch
