#include "sync/aligned_source.h"

namespace gr::nru::sync {

aligned_source::aligned_source(const carrier& carrier, unsigned antennas, slot_index first_slot)
    : d_carrier(carrier), d_length(carrier.samples_per_slot()), d_first_slot(first_slot),
      d_buffers(antennas, aligned_vector<cfloat>(d_length))
{
}

const received_slot* aligned_source::next(pending_input& input, std::vector<event>&)
{
    if (input.chunk.count == 0)
        return input.finished && d_filled > 0 ? deliver(input) : nullptr;
    if (d_filled == 0)
        d_slot.start = input.first() - input.first() % d_length;

    const std::int64_t end = d_slot.start + d_length;
    if (input.first() >= end)
        return deliver(input);
    if (input.first() == d_slot.start && input.end() >= end) {
        d_slot.antenna = input.chunk.antenna;
        input.consume(d_length);
        return deliver(input);
    }

    pad_to(input.first() - d_slot.start);
    const std::int64_t count = std::min(end, input.end()) - input.first();
    for (unsigned antenna = 0; antenna < d_buffers.size(); ++antenna) {
        std::copy_n(input.chunk.antenna[antenna], count, &d_buffers[antenna][d_filled]);
        d_slot.antenna[antenna] = d_buffers[antenna].data();
    }
    d_filled += count;
    input.consume(count);
    return d_filled == d_length || input.finished ? deliver(input) : nullptr;
}

void aligned_source::pad_to(std::int64_t count)
{
    for (auto& buffer : d_buffers)
        std::fill(buffer.begin() + d_filled, buffer.begin() + count, missing_sample);
    d_filled = count;
}

const received_slot* aligned_source::deliver(const pending_input& input)
{
    if (d_filled > 0)
        pad_to(d_length);
    d_filled = 0;
    d_slot.number = d_first_slot + d_slot.start / d_length;
    mark_recorded_symbols(d_carrier, input.origin.value_or(0), input.end(), 0, d_slot);
    return &d_slot;
}

} // namespace gr::nru::sync
