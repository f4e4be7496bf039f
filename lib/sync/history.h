#pragma once

#include "sync/slot_source.h"

#include <boost/circular_buffer.hpp>

#include <deque>

namespace gr::nru::sync {

/// The recent input by its index, in blocks of a slot's length, and its DC offset.
class sample_history
{
public:
    sample_history(const carrier& carrier, unsigned antennas);

    /// How many slots' worth of samples are kept while there is no lock.
    static unsigned backlog_slots(const carrier& carrier, unsigned antennas);

    /// The input is known up to here, be it as samples or as a gap.
    std::int64_t end() const { return d_end; }

    /// The first index from there on whose sample is kept; end() if there is none.
    std::int64_t next_kept(std::int64_t index) const;

    /// Where the samples begin that fit into the backlog.
    std::int64_t backlog_begin() const;

    /// Takes the input's samples up to an index, or else the gap in front of them.
    void take(pending_input& input, std::int64_t limit);

    /// Lets the last samples count towards the DC offset.
    void finish() { close_block(); }

    void drop_before(std::int64_t index);

    /// Copies samples without their DC offset, and NaN for those it does not have. Sample i is
    /// turned by `turns + i * turns_per_sample`.
    void read(unsigned antenna,
              std::int64_t first,
              std::int64_t count,
              cfloat* out,
              double turns = 0,
              double turns_per_sample = 0) const;

private:
    struct block {
        /// What it holds, within one multiple of the block length.
        std::int64_t first;
        std::int64_t end;
        aligned_vector<cfloat> samples;
    };

    /// The median of the blocks' means, which neither a burst nor a spike moves.
    struct dc_estimate {
        static constexpr unsigned memory = 63;

        void add(cfloat mean);

        boost::circular_buffer<cfloat> means{ memory };
        cfloat value;
    };

    std::deque<block>::const_iterator first_block_past(std::int64_t index) const;
    std::size_t offset(unsigned antenna, std::int64_t index) const
    {
        return antenna * d_length + index % d_length;
    }
    void open_block();
    void close_block();

    std::int64_t d_length;
    unsigned d_backlog;
    std::deque<block> d_blocks;
    bool d_last_is_open = false;
    /// Reused newest first, so that a locked receiver stays in the cache.
    std::vector<aligned_vector<cfloat>> d_spare;
    std::vector<dc_estimate> d_dc;
    std::int64_t d_end = 0;
};

} // namespace gr::nru::sync
