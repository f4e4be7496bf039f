#pragma once

#include <gnuradio/block.h>

#include <atomic>
#include <functional>

namespace gr::nru {

/// A block with message inputs that loses none of them.
///
/// GNU Radio ends a block without stream inputs as soon as any one sender ends, whatever is still
/// queued. This one is told of each ending instead, and decides for itself.
class message_block : virtual public gr::block
{
public:
    /// Tells the subscribers of a sender's port that its ending does not end their input.
    static void mark_as_side_channel(gr::block& sender, const pmt::pmt_t& port);

protected:
    message_block();

    /// The handler returns false for a malformed message, which is then counted.
    void listen(const std::string& port, std::function<bool(const pmt::pmt_t&)> handler);

    /// Handles what is queued on a port now, ahead of its turn.
    void drain(const std::string& port);

    /// Whether a sender other than a side channel has ended.
    bool input_has_ended() const { return d_endings > d_side_channels; }

    /// Called after each ending.
    virtual void on_ending() {}

    /// Lets GNU Radio end the block.
    void finish();

    std::uint64_t malformed_count() const { return d_malformed; }

private:
    std::atomic<unsigned> d_side_channels{ 0 };
    std::atomic<unsigned> d_endings{ 0 };
    std::atomic<std::uint64_t> d_malformed{ 0 };
};

/// Hands every message of its one port, `in`, to a function.
class message_sink : public message_block
{
public:
    explicit message_sink(std::function<void(const pmt::pmt_t&)> take);

    /// What the function threw, which ends its work; empty if nothing.
    std::string error() const;

    bool stop() override;

private:
    void on_ending() override { finish(); }

    mutable std::mutex d_mutex;
    std::string d_error;
};

} // namespace gr::nru
