#pragma once

#include "pucch/rx/ue_receiver.h"

namespace gr::nru::pucch {

/// Receives UEs that share resource elements, each in turn with the others subtracted.
///
/// That keeps the others out of a UE's noise estimate, and it separates sequences that are not
/// orthogonal. The first sweeps subtract every UE's best guess, since none may stand out yet; the
/// later ones only the UEs that pass their test.
class joint_detector
{
public:
    joint_detector(const carrier& carrier, unsigned antennas, bool is_orthogonal);

    struct participant {
        ue_receiver* ue;
        pucch::result* result;
    };

    /// Each UE has begun its occasion.
    void receive(const grid_view& grid, const std::vector<participant>& participants);

private:
    struct member : participant {
        /// What is subtracted for it, and where; null for nothing.
        const allocation* where = nullptr;
        aligned_vector<cfloat> contribution;
        float energy = 0;
        float cancelled_share = 0;
        uci message;
        bool is_genuine = true;
    };

    /// With a share, that much of every best guess is subtracted. True if a decision changed.
    bool sweep(std::optional<float> tentative_share);
    bool revisit(member& member, std::optional<float> tentative_share);
    float cancelled_share(const allocation& where) const;
    void add_to_residual(const allocation& where, const cfloat* values, float sign);
    void reject_spill();

    bool d_is_orthogonal;
    resource_grid d_residual;
    std::vector<member> d_members;
    /// The members at work, strongest first.
    std::vector<member*> d_order;
};

} // namespace gr::nru::pucch
