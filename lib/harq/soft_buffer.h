#pragma once

#include "harq/result.h"

namespace gr::nru::harq {

/// What a UE does with one TB of a PDSCH.
struct tb_reception {
    bool ndi = false;
    bool is_new = true;
    /// 0 if the DCI gives only the modulation of a TB whose size the UE never learnt.
    unsigned code_blocks = 0;
    /// The code blocks that it takes to be in the PDSCH.
    block_set present;
    /// Those whose soft bits it discards first.
    block_set flushed;
};

/// The UE's memory of one HARQ process: which code blocks are good already.
class soft_buffer
{
public:
    tb_reception interpret(const config& config, const assignment& pdsch, unsigned tb) const;

    /// Combines a PDSCH with what is stored.
    per_tb<tb_result> receive(const config& config, const assignment& pdsch);

private:
    struct stored_tb {
        bool ndi = false;
        unsigned code_blocks = 0;
        bool is_empty = true;
        block_set good;
    };

    per_tb<stored_tb> d_tbs;
    bool d_follows_sps = false;
};

} // namespace gr::nru::harq
