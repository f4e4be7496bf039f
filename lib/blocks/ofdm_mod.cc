#include <gnuradio/nru/transmit.h>

#include "blocks/streams.h"
#include "support/vector_math.h"
#include "trial/synthesiser.h"

#include <atomic>

namespace gr::nru {
namespace {

class ofdm_mod_impl : public ofdm_mod
{
public:
    ofdm_mod_impl(const trial& trial, double gain_db)
        : gr::block("nru_ofdm_mod", streams(1, symbol_size(trial)), streams(1, sizeof(cfloat))),
          d_carrier(trial.config().carrier), d_element_amplitude(element_amplitude(trial.config())),
          d_writer(d_carrier, extends_first_symbol(trial.config()))
    {
        ofdm_mod_impl::set_gain_db(gain_db);
        set_output_multiple(d_carrier.samples_per_slot());
        set_relative_rate(d_carrier.samples_per_slot(), symbols_per_slot);
        set_tag_propagation_policy(TPP_DONT);
        buffer_slots(*this, d_carrier.samples_per_slot());
    }

    void set_gain_db(double gain_db) override
    {
        d_amplitude = d_element_amplitude * std::sqrt(from_db(checked_db("gain_db", gain_db)));
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = d_writer.held() > 0 && has_ended(*this) ? 0 : symbols_per_slot;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int slots =
            std::min(room / d_carrier.samples_per_slot(), available[0] / symbols_per_slot);
        auto* out = static_cast<cfloat*>(outputs[0]);
        unsigned produced =
            slots == 0 && is_exhausted(*this, available[0]) ? d_writer.flush(out) : 0;
        for (int i = 0; i < slots; ++i) {
            const std::uint64_t offset = nitems_read(0) + i * symbols_per_slot;
            const slot_index slot = d_reader.read(*this, offset).extent.number;
            d_tagger.write(*this, nitems_written(0) + produced + d_writer.held(), { { slot }, {} });
            const cfloat* symbols = static_cast<const cfloat*>(inputs[0]) +
                                    i * symbols_per_slot * d_carrier.subcarriers();
            produced += d_writer.write(symbols, slot, extensions_at(offset), out + produced);
        }
        scale(out, d_amplitude.load(), produced, out);
        consume_each(slots * symbols_per_slot);
        return produced;
    }

private:
    const std::vector<slot_writer::extension>& extensions_at(std::uint64_t offset)
    {
        d_extensions.clear();
        get_tags_in_range(d_tags, 0, offset, offset + symbols_per_slot, tag_keys::extension());
        for (const auto& tag : d_tags) {
            if (!pmt::is_pair(tag.value) || !pmt::is_integer(pmt::car(tag.value)) ||
                !pmt::is_c32vector(pmt::cdr(tag.value)))
                continue;
            std::size_t count = 0;
            const cfloat* subcarriers = pmt::c32vector_elements(pmt::cdr(tag.value), count);
            if (count == d_carrier.subcarriers())
                d_extensions.push_back({ static_cast<unsigned>(tag.offset - offset),
                                         static_cast<unsigned>(pmt::to_long(pmt::car(tag.value))),
                                         subcarriers });
        }
        return d_extensions;
    }

    const carrier d_carrier;
    const float d_element_amplitude;
    std::atomic<float> d_amplitude{ 0 };
    slot_writer d_writer;
    slot_reader d_reader{ 0 };
    slot_tagger d_tagger;
    std::vector<gr::tag_t> d_tags;
    std::vector<slot_writer::extension> d_extensions;
};

} // namespace

ofdm_mod::sptr ofdm_mod::make(const trial& trial, double gain_db)
{
    return gnuradio::make_block_sptr<ofdm_mod_impl>(trial, gain_db);
}

} // namespace gr::nru
