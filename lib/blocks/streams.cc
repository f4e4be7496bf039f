#include "blocks/streams.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <numeric>

namespace gr::nru {
namespace {

constexpr unsigned buffered_slots = 4;
constexpr unsigned page = 4096;

enum sync_field { first_symbol, end_symbol, cfo_hz, late_samples, drift, sync_fields };

void read_sync(const pmt::pmt_t& value, slot_marks& marks)
{
    if (!pmt::is_f64vector(value) || pmt::length(value) != sync_fields)
        return;
    const std::vector<double> fields = pmt::f64vector_elements(value);
    const auto symbol = [](double given) {
        return given >= 0 && given <= symbols_per_slot ? static_cast<unsigned>(given) : 0;
    };
    marks.extent.first_symbol = symbol(fields[first_symbol]);
    marks.extent.end_symbol = symbol(fields[end_symbol]);
    marks.extent.cfo_hz = fields[cfo_hz];
    marks.timing = { fields[late_samples], fields[drift] };
}

} // namespace

#define NRU_TAG_KEY(function, name)                                                                \
    const pmt::pmt_t& tag_keys::function()                                                         \
    {                                                                                              \
        static const pmt::pmt_t key = pmt::intern(name);                                           \
        return key;                                                                                \
    }
NRU_TAG_KEY(slot, "nru_slot")
NRU_TAG_KEY(sync, "nru_sync")
NRU_TAG_KEY(extension, "nru_cp_extension")
NRU_TAG_KEY(tick, "nru_tick")
NRU_TAG_KEY(rx_time, "rx_time")
#undef NRU_TAG_KEY

int checked_antennas(unsigned antennas)
{
    if (antennas < 1 || antennas > max_antennas)
        throw bad_key("antennas", fmt::format("{} is not allowed; expected a whole number in 1..{}",
                                              antennas, max_antennas));
    return antennas;
}

double checked_db(const std::string& key, double value)
{
    if (!(std::abs(value) <= 200))
        throw bad_key(key,
                      fmt::format("{} is not allowed; expected a number from -200 to 200", value));
    return value;
}

std::vector<unsigned> chosen_rntis(const trial& trial, const std::vector<unsigned>& rntis)
{
    for (const unsigned rnti : rntis)
        if (std::count(rntis.begin(), rntis.end(), trial.config().ue(rnti).rnti) > 1)
            throw bad_key("rntis",
                          fmt::format("{} is given twice; the elements must differ", rnti));
    return rntis.empty() ? trial.rntis() : rntis;
}

void buffer_slots(gr::block& block, unsigned items_per_slot)
{
    const unsigned granularity =
        page / std::gcd<unsigned>(page, block.output_signature()->sizeof_stream_item(0));
    for (int port = 0; port < block.output_signature()->max_streams(); ++port)
        block.set_min_output_buffer(
            port, granularity * divide_up(buffered_slots * items_per_slot, granularity));
}

bool has_ended(const gr::block& block)
{
    const auto detail = block.detail();
    for (int input = 0; input < detail->ninputs(); ++input)
        if (detail->input(input)->done())
            return true;
    return false;
}

bool is_exhausted(const gr::block& block, int available)
{
    const auto detail = block.detail();
    for (int input = 0; input < detail->ninputs(); ++input) {
        const auto reader = detail->input(input);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done() && reader->items_available() <= available)
            return true;
    }
    return false;
}

slot_marks slot_reader::read(gr::block& block, std::uint64_t offset)
{
    slot_marks marks{ { d_next }, {} };
    block.detail()->get_tags_in_range(d_tags, 0, offset, offset + 1, block.unique_id());
    for (const auto& tag : d_tags) {
        if (pmt::eq(tag.key, tag_keys::slot()) && pmt::is_uint64(tag.value) &&
            pmt::to_uint64(tag.value) <= max_slot)
            marks.extent.number = pmt::to_uint64(tag.value);
        if (pmt::eq(tag.key, tag_keys::sync()))
            read_sync(tag.value, marks);
    }
    d_next = marks.extent.number + 1;
    return marks;
}

void slot_tagger::write(gr::block& block, std::uint64_t offset, const slot_marks& marks)
{
    const auto add = [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
        gr::tag_t tag;
        tag.offset = offset;
        tag.key = key;
        tag.value = value;
        block.detail()->add_item_tag(0, tag);
    };
    const slot_extent& extent = marks.extent;
    if (d_next != extent.number)
        add(tag_keys::slot(), pmt::from_uint64(extent.number));
    d_next = extent.number + 1;

    const std::vector<double> fields = { 1.0 * extent.first_symbol, 1.0 * extent.end_symbol,
                                         extent.cfo_hz, marks.timing.samples, marks.timing.drift };
    if (fields != std::vector<double>{ 0, symbols_per_slot, 0, 0, 0 })
        add(tag_keys::sync(), pmt::init_f64vector(fields.size(), fields));
}

} // namespace gr::nru
