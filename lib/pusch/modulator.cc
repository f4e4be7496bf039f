#include "pusch/modulator.h"

#include "support/vector_math.h"

#include <fmt/core.h>

namespace gr::nru::pusch {
namespace {

void expect_size(const char* name, const bit_vector& bits, unsigned size)
{
    if (bits.size() != size)
        throw bad_input(fmt::format("{} has {} bits; expected {}", name, bits.size(), size));
}

} // namespace

modulator::modulator(const carrier& carrier, const config& config, unsigned rnti)
    : d_geometry(carrier, config), d_cg_uci_bits(config.cg_uci_bits()),
      d_encoder(d_geometry.format), d_multiplexer(config, d_geometry),
      d_uci_labeller(d_geometry.mcs.bits_per_symbol), d_dmrs(carrier, config, d_geometry.prbs),
      d_points(constellation(d_geometry.mcs.bits_per_symbol)),
      d_scrambling(scrambling_labels(
          config, rnti, d_geometry.mcs.bits_per_symbol, d_geometry.max_data_elements())),
      d_labels(d_scrambling.size())
{
    if (config.transform_precoding)
        d_precoder.emplace(d_geometry.subcarriers(), fft::direction::forward);
}

bool modulator::modulate(slot_index slot,
                         const grant& grant,
                         const payload& payload,
                         unsigned start_symbol,
                         burst& burst)
{
    expect_size("the transport block", payload.transport_block, d_geometry.format.tbs);
    expect_size("the CG-UCI", payload.cg_uci, d_cg_uci_bits);
    const time_layout& layout = d_geometry.layout_from(start_symbol);
    const uci_placement& uci = d_multiplexer.place(layout, grant.cbgti, payload.harq_ack.size());
    const unsigned elements = d_geometry.data_elements(layout);
    d_encoder.encode(payload.transport_block,
                     { d_geometry.mcs.bits_per_symbol, elements - uci.elements_taken_from_data(),
                       grant.rv, grant.cbgti },
                     d_labels.data());
    if (uci.payload_bits() > 0)
        multiplex(uci, payload, elements);

    burst.where = d_geometry.where(start_symbol);
    burst.values.resize(burst.where.resource_elements());
    for (unsigned symbol = start_symbol; symbol < layout.end; ++symbol)
        map_symbol(slot, layout, symbol,
                   &burst.values[(symbol - start_symbol) * d_geometry.subcarriers()]);
    return uci.harq_ack_bits == payload.harq_ack.size();
}

float modulator::peak_bound() const
{
    // The last label is a corner. Transform precoding keeps the energy, and so the bound.
    return d_geometry.subcarriers() * std::abs(d_points.back());
}

void modulator::multiplex(const uci_placement& placement, const payload& payload, unsigned elements)
{
    d_uci = payload.cg_uci;
    d_uci.insert(d_uci.end(), payload.harq_ack.begin(),
                 payload.harq_ack.begin() + placement.harq_ack_bits);
    const auto& uci_labels = d_uci_labeller.encode(d_uci, placement.elements, d_scrambling.data());

    // From the end, so that the data move up before they are overwritten.
    label* const labels = d_labels.data();
    unsigned end = elements;
    for (unsigned earlier = uci_labels.size(); earlier-- > 0;) {
        const unsigned element = placement.elements[earlier];
        if (!placement.punctures())
            std::copy_backward(labels + element - earlier, labels + end - earlier - 1,
                               labels + end);
        labels[element] = uci_labels[earlier];
        end = element;
    }
}

void modulator::map_symbol(slot_index slot,
                           const time_layout& layout,
                           unsigned symbol,
                           cfloat* values)
{
    const unsigned size = d_geometry.subcarriers();
    const unsigned first = d_geometry.prbs.size() * layout.data_elements_before(symbol);
    const auto data = [&](unsigned i) {
        return d_points[d_labels[first + i] ^ d_scrambling[first + i]];
    };
    if (layout.dmrs_symbols[symbol]) {
        const cfloat* pilots = d_dmrs.pilots(slot, symbol);
        for (unsigned i = 0; i < size / 2; ++i) {
            values[2 * i] = pilots[i];
            values[2 * i + 1] = layout.data_beside_dmrs ? data(i) : 0;
        }
        return;
    }
    cfloat* const points = d_precoder ? d_precoder->input() : values;
    for (unsigned i = 0; i < size; ++i)
        points[i] = data(i);
    if (d_precoder) {
        d_precoder->execute();
        scale(d_precoder->output(), 1 / std::sqrt(static_cast<float>(size)), size, values);
    }
}

} // namespace gr::nru::pusch
