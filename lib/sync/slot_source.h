#pragma once

#include "iq/chunk.h"
#include "sync/output.h"

#include <limits>

namespace gr::nru::sync {

constexpr cfloat missing_sample{ std::numeric_limits<float>::quiet_NaN(),
                                 std::numeric_limits<float>::quiet_NaN() };

/// The part of the input that is not consumed yet.
struct pending_input {
    iq::chunk chunk;
    /// The index of the recording's first sample.
    std::optional<std::int64_t> origin;
    /// Nothing follows the chunk.
    bool finished = false;

    std::int64_t first() const { return static_cast<std::int64_t>(chunk.first); }
    std::int64_t end() const { return static_cast<std::int64_t>(chunk.end()); }

    void consume(std::size_t count)
    {
        chunk.first += count;
        chunk.count -= count;
        for (auto& samples : chunk.antenna)
            if (samples != nullptr)
                samples += count;
    }
};

/// One way of cutting the input into slots.
class slot_source
{
public:
    virtual ~slot_source() = default;

    /// Consumes input up to the end of the next slot. Null when all of it is consumed.
    virtual const received_slot* next(pending_input& input, std::vector<event>& events) = 0;

    /// See synchroniser::start_from().
    virtual void start_from(const lock&) {}
};

/// Notes which symbols lie between two input indices, to within `tolerance` samples.
inline void mark_recorded_symbols(const carrier& carrier,
                                  std::int64_t first,
                                  std::int64_t end,
                                  unsigned tolerance,
                                  received_slot& slot)
{
    const auto edge = [&](unsigned symbol) { return slot.start + carrier.symbol_start(symbol); };
    slot.first_symbol = 0;
    slot.end_symbol = symbols_per_slot;
    while (slot.first_symbol < slot.end_symbol && edge(slot.first_symbol) + tolerance < first)
        ++slot.first_symbol;
    while (slot.first_symbol < slot.end_symbol && edge(slot.end_symbol) - tolerance > end)
        --slot.end_symbol;
}

} // namespace gr::nru::sync
