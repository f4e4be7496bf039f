#include <gnuradio/nru/transmit.h>

#include "api/burst_item.h"
#include "blocks/streams.h"
#include "trial/synthesiser.h"

namespace gr::nru {
namespace {

class interlace_mapper_impl : public interlace_mapper
{
public:
    explicit interlace_mapper_impl(const trial& trial)
        : gr::block("nru_interlace_mapper",
                    gr::io_signature::make(1, gr::io_signature::IO_INFINITE, trial.burst_size()),
                    streams(1, symbol_size(trial))),
          d_carrier(trial.config().carrier), d_item_size(trial.burst_size())
    {
        set_output_multiple(symbols_per_slot);
        set_relative_rate(symbols_per_slot, 1);
        set_tag_propagation_policy(TPP_DONT);
        buffer_slots(*this, symbols_per_slot);
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), 1);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int slots = std::min<int>(room / symbols_per_slot,
                                        *std::min_element(available.begin(), available.end()));
        const unsigned slot_size = symbols_per_slot * d_carrier.subcarriers();
        for (int i = 0; i < slots; ++i)
            map_slot(inputs, i, static_cast<cfloat*>(outputs[0]) + i * slot_size);
        consume_each(slots);
        return slots * symbols_per_slot;
    }

    bool stop() override
    {
        if (d_out_of_step > 0)
            d_logger->error("{} bursts were left out, as their slot was not that of input 0; start "
                            "all sources at one slot",
                            d_out_of_step);
        return true;
    }

private:
    void map_slot(const gr_vector_const_void_star& inputs, int item, cfloat* grid)
    {
        const std::uint64_t offset = nitems_written(0) + item * symbols_per_slot;
        std::fill_n(grid, symbols_per_slot * d_carrier.subcarriers(), cfloat{});
        std::optional<slot_index> slot;
        for (const void* input : inputs) {
            burst_header header;
            const cfloat* values =
                read_burst_item(static_cast<const char*>(input) + item * d_item_size, d_item_size,
                                d_carrier, header, d_where);
            slot = slot.value_or(header.slot);
            d_out_of_step += values != nullptr && header.slot != slot;
            if (values == nullptr || header.slot != slot)
                continue;
            map_burst(d_where, values, header.amplitude, grid, d_carrier.subcarriers());
            if (header.extension_samples > 0) {
                isolate_first_symbol(d_carrier, d_where, values, header.amplitude, d_symbol);
                add_item_tag(0, offset + d_where.first_symbol(), tag_keys::extension(),
                             pmt::cons(pmt::from_long(header.extension_samples),
                                       pmt::init_c32vector(d_symbol.size(), d_symbol)));
            }
        }
        d_tagger.write(*this, offset, { { *slot }, {} });
    }

    const carrier d_carrier;
    const std::size_t d_item_size;
    slot_tagger d_tagger;
    allocation d_where;
    std::vector<cfloat> d_symbol;
    std::uint64_t d_out_of_step = 0;
};

} // namespace

interlace_mapper::sptr interlace_mapper::make(const trial& trial)
{
    return gnuradio::make_block_sptr<interlace_mapper_impl>(trial);
}

} // namespace gr::nru
