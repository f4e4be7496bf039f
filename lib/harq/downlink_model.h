#pragma once

#include "harq/link_config.h"
#include "harq/transmission.h"
#include "harq/ue.h"
#include "support/random.h"

namespace gr::nru::harq {

/// The downlink between a gNB and a UE: it loses DCIs and code blocks, by the seed alone.
class downlink_model
{
public:
    downlink_model(const link_config& config, std::uint64_t seed, unsigned rnti);

    bool misses_grant(std::int64_t first_slot) const;

    /// Hands a transmission to the UE, with its errors. Returns for each TB whether the UE now has
    /// this very packet, or nothing if it missed the DCI.
    std::optional<per_tb<bool>> deliver(const transmission& sent, ue& ue);

private:
    /// What the UE's soft buffer of one TB really holds.
    struct soft_bits {
        /// The code blocks with an earlier copy, and those where that copy is another's signal.
        block_set stored;
        block_set corrupt;
        /// It is of an earlier packet.
        bool is_stale = true;
        bool is_decoded = false;
    };

    /// The luck of each code block in turn, uniform in [0, 1), and often that of its neighbour.
    class fading
    {
    public:
        fading(random_stream& random, double correlation)
            : d_random(random), d_correlation(correlation), d_luck(random.uniform())
        {
        }

        double next()
        {
            if (!d_random.chance(d_correlation))
                d_luck = d_random.uniform();
            return d_luck;
        }

    private:
        random_stream& d_random;
        double d_correlation;
        double d_luck;
    };

    block_set decode(const tb_payload& payload,
                     const tb_reception& reception,
                     soft_bits& soft,
                     fading& luck) const;

    downlink_errors d_errors;
    std::uint64_t d_seed;
    unsigned d_rnti;
    std::vector<std::vector<per_tb<soft_bits>>> d_soft_bits;
};

} // namespace gr::nru::harq
