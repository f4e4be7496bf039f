#include <gnuradio/nru/receive.h>

#include "blocks/streams.h"

namespace gr::nru {
namespace {

class ofdm_demod_impl : public ofdm_demod
{
public:
    ofdm_demod_impl(const trial& trial, int antennas, slot_index first_slot)
        : gr::block("nru_ofdm_demod",
                    streams(antennas, sizeof(cfloat)),
                    streams(antennas, symbol_size(trial))),
          d_carrier(trial.config().carrier), d_demodulator(d_carrier), d_reader(first_slot)
    {
        // From these two, GNU Radio makes the buffers before the block hold two slots.
        set_output_multiple(symbols_per_slot);
        set_relative_rate(symbols_per_slot, d_carrier.samples_per_slot());
        set_tag_propagation_policy(TPP_DONT);
        buffer_slots(*this, symbols_per_slot);
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(),
                  has_ended(*this) ? 1 : d_carrier.samples_per_slot());
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int length = d_carrier.samples_per_slot();
        const int offered = *std::min_element(available.begin(), available.end());
        if (offered < length && is_exhausted(*this, offered)) {
            demodulate(inputs, outputs, 0, offered);
            consume_each(offered);
            return symbols_per_slot;
        }
        const int slots = std::min<int>(room / symbols_per_slot, offered / length);
        for (int i = 0; i < slots; ++i)
            demodulate(inputs, outputs, i, length);
        consume_each(slots * length);
        return slots * symbols_per_slot;
    }

private:
    /// The stream's last slot may have fewer samples; its missing symbols are zero.
    void demodulate(const gr_vector_const_void_star& inputs,
                    const gr_vector_void_star& outputs,
                    int item,
                    unsigned samples)
    {
        const unsigned first = item * d_carrier.samples_per_slot();
        slot_marks marks = d_reader.read(*this, nitems_read(0) + first);
        unsigned whole_symbols = symbols_per_slot;
        while (d_carrier.symbol_start(whole_symbols) > samples)
            --whole_symbols;

        const unsigned width = d_carrier.subcarriers();
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol) {
            for (unsigned antenna = 0; antenna < inputs.size(); ++antenna) {
                const cfloat* in = static_cast<const cfloat*>(inputs[antenna]) + first;
                cfloat* out = static_cast<cfloat*>(outputs[antenna]) +
                              (item * symbols_per_slot + symbol) * width;
                if (symbol < whole_symbols)
                    d_demodulator.demodulate_symbol(in + d_carrier.symbol_start(symbol),
                                                    marks.extent.number, symbol, out, marks.timing);
                else
                    std::fill_n(out, width, cfloat{});
            }
        }
        marks.extent.end_symbol = std::min(marks.extent.end_symbol, whole_symbols);
        d_tagger.write(*this, nitems_written(0) + item * symbols_per_slot, { marks.extent, {} });
    }

    const carrier d_carrier;
    ofdm_demodulator d_demodulator;
    slot_reader d_reader;
    slot_tagger d_tagger;
};

} // namespace

ofdm_demod::sptr ofdm_demod::make(const trial& trial, unsigned antennas, std::uint64_t first_slot)
{
    return gnuradio::make_block_sptr<ofdm_demod_impl>(trial, checked_antennas(antennas),
                                                      first_slot);
}

} // namespace gr::nru
