#pragma once

#include "coding/uci_coding.h"
#include "pucch/waveform.h"

#include <map>

namespace gr::nru::pucch {

/// Keeps the coders of the payload sizes in use, which change from slot to slot with a live
/// HARQ-ACK codebook.
template <typename Coder>
class coder_cache
{
public:
    Coder& get(unsigned payload_bits, unsigned coded_bits)
    {
        if (d_coders.size() >= capacity && d_coders.count(payload_bits) == 0)
            d_coders.clear();
        return d_coders.try_emplace(payload_bits, payload_bits, coded_bits).first->second;
    }

private:
    static constexpr std::size_t capacity = 128;
    std::map<unsigned, Coder> d_coders;
};

/// What formats 2 to 4 share: channel coding, scrambling, and rows that hold DM-RS.
class coded_waveform : public waveform
{
public:
    void modulate(slot_index slot, const uci& message, bool has_sr, cfloat* values) final;

    unsigned coded_bits() const { return d_scrambling.size(); }
    const symbol_list& pilot_rows() const { return d_pilot_rows; }
    const symbol_list& data_rows() const { return d_data_rows; }

    /// The pilot rows one after another, with zeros where they hold data.
    const cfloat* pilots(slot_index slot) const
    {
        return &d_pilots[pilot_offset(d_carrier.slot_in_frame(slot))];
    }

    /// Turns the equalised data rows, one after another, into coded_bits() soft bits.
    void demodulate(const cfloat* rows, float* soft_bits);

protected:
    coded_waveform(const carrier& carrier,
                   const pucch::resource& resource,
                   unsigned rnti,
                   const allocation& where);

    cfloat* pilots_to_fill(unsigned slot_in_frame)
    {
        return &d_pilots[pilot_offset(slot_in_frame)];
    }

    /// Places scrambled bits, given as +-1/sqrt(2), among the pilots.
    virtual void spread(const float* levels, cfloat* values) = 0;
    /// The inverse, up to a factor.
    virtual void despread(const cfloat* rows, float* levels) = 0;

private:
    /// A receiver tries the few smallest payloads again and again, so short DFT-spread waveforms
    /// keep their data rows.
    static constexpr unsigned max_kept_bits = 4;
    static constexpr unsigned max_kept_values = 1024;

    void add_data(cfloat* values);
    std::size_t pilot_offset(unsigned slot_in_frame) const
    {
        return slot_in_frame * d_pilot_rows.size() * width();
    }

    symbol_list d_pilot_rows;
    symbol_list d_data_rows;
    aligned_vector<cfloat> d_pilots;
    /// The level of a coded 0 in each place.
    aligned_vector<float> d_scrambling;
    coder_cache<uci_encoder> d_encoders;
    bit_vector d_payload;
    bit_vector d_coded;
    aligned_vector<float> d_levels;
    aligned_vector<cfloat> d_kept;
    std::array<bool, 2 << max_kept_bits> d_is_kept{};
};

} // namespace gr::nru::pucch
