#pragma once

#include "trial/gnb_receiver.h"

#include "carrier/ofdm.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/nru/trial.h>

namespace gr::nru {

/// The keys of stream tags; docs/blocks.md gives their values.
namespace tag_keys {
const pmt::pmt_t& slot();
const pmt::pmt_t& sync();
const pmt::pmt_t& extension();
const pmt::pmt_t& tick();
const pmt::pmt_t& rx_time();
} // namespace tag_keys

inline gr::io_signature::sptr streams(int count, std::size_t item_size)
{
    return gr::io_signature::make(count, count, count == 0 ? 0 : item_size);
}
inline gr::io_signature::sptr no_streams() { return streams(0, 0); }
inline std::size_t symbol_size(const trial& trial) { return trial.subcarriers() * sizeof(cfloat); }

/// Throws bad_input unless it is 1..max_antennas.
int checked_antennas(unsigned antennas);

/// Throws bad_input unless it is within 200 dB of 0.
double checked_db(const std::string& key, double value);

/// The UEs named, or all for an empty list. Throws bad_input for one that the trial lacks.
std::vector<unsigned> chosen_rntis(const trial& trial, const std::vector<unsigned>& rntis);

/// Makes a block's output buffers hold a few slots, in whole pages.
void buffer_slots(gr::block& block, unsigned items_per_slot);

/// Whether an input's writer has ended, and `available` items are all that is left. A block that
/// holds samples back asks for no input once this is so, and flushes.
bool is_exhausted(const gr::block& block, int available);
bool has_ended(const gr::block& block);

/// What a slot carries on a stream of samples or symbols, in tags on its first item.
struct slot_marks {
    slot_extent extent;
    timing_error timing;
};

/// Reads the marks of the slot that starts at an item of input 0. An untagged slot follows the one
/// before.
class slot_reader
{
public:
    explicit slot_reader(slot_index first_slot) : d_next(first_slot) {}

    slot_marks read(gr::block& block, std::uint64_t offset);

private:
    slot_index d_next;
    std::vector<gr::tag_t> d_tags;
};

/// Tags output 0 with what a slot_reader could not tell by counting.
class slot_tagger
{
public:
    void write(gr::block& block, std::uint64_t offset, const slot_marks& marks);

private:
    std::optional<slot_index> d_next;
};

} // namespace gr::nru
