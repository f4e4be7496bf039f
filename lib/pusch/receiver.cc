#include "pusch/receiver.h"

#include <fmt/core.h>

namespace gr::nru::pusch {
namespace {

/// The carrier offset before the first slot, and its change from one PUSCH to the next, as rms.
constexpr double initial_offset_hz = 400;
constexpr double offset_wander_hz = 30;

/// An error in the offset that does no harm within a slot.
constexpr double tolerable_offset_hz = 30;

constexpr float min_snr = 1e-3;

unsigned checked_antennas(unsigned antennas)
{
    if (antennas < 1 || antennas > max_antennas)
        throw bad_key("antennas",
                      fmt::format("{} is not allowed; expected 1..{}", antennas, max_antennas));
    return antennas;
}

} // namespace

receiver::receiver(const carrier& carrier,
                   const config& config,
                   unsigned rnti,
                   unsigned antennas,
                   double false_alarm)
    : d_geometry(carrier, config), d_punctures(config.late_start_mode == late_start::puncturing),
      d_symbol_seconds(carrier.slot_seconds() / symbols_per_slot),
      d_received(carrier, config, checked_antennas(antennas)),
      d_pilots(carrier, config, d_received), d_detector(d_geometry, antennas, false_alarm),
      d_channel(d_received), d_equaliser(config, d_geometry), d_multiplexer(config, d_geometry),
      d_uci_reader(d_geometry.mcs.bits_per_symbol, false_alarm), d_decoder(d_geometry.format),
      d_processes(config.harq.processes, { ldpc::soft_buffer(d_geometry.format) }),
      d_scrambling(scrambling_labels(config,
                                     rnti,
                                     d_geometry.mcs.bits_per_symbol,
                                     d_geometry.max_data_elements() + kernel_padding)),
      d_soft_bits(d_geometry.mcs.bits_per_symbol * d_scrambling.size()), d_offset{
          0, precision_of(initial_offset_hz)
      }
{
}

const reception& receiver::receive(slot_index slot,
                                   const grid_view& grid,
                                   const grant& grant,
                                   unsigned harq_ack_bits)
{
    if (grid.antennas != d_received.antennas())
        throw bad_input(fmt::format("the grid has {} antennas; the receiver expects {}",
                                    grid.antennas, d_received.antennas()));
    ldpc::soft_buffer& buffer = prepare_buffer(grant);
    const bool finite = d_received.load(grid);
    reset_result(finite ? reception_status::dtx : reception_status::lost);
    d_result.harq.decoded = buffer.decoded_cbgs();
    if (!finite)
        return d_result;

    const time_layout& layout = demodulate(slot);
    const uci_placement& uci = d_multiplexer.place(layout, grant.cbgti, harq_ack_bits);
    if (d_present)
        d_result.status = reception_status::crc_fail;
    // Pilots too weak to detect may still serve a low code rate, so decoding is tried anyway: on
    // noise the soft bits are close to zero. A CRC that passes proves the PUSCH.
    const auto status = uci.payload_bits() == 0
                            ? reception_status::dtx
                            : d_uci_reader.read(uci, soft_symbols(), d_scrambling.data(), d_uci);
    // With a configured grant, only the CG-UCI tells a gNB which soft buffer the data belong to.
    if (uci.cg_uci_bits == 0 || status == reception_status::ok)
        decode(layout, uci, grant, buffer);
    if (d_result.status != reception_status::dtx)
        deliver_uci(uci, status);
    return d_result;
}

void receiver::reset_result(reception_status status)
{
    d_result.status = d_result.harq_ack.status = d_result.cg_uci.status = status;
    d_result.transport_block.clear();
    d_result.harq_ack.bits.clear();
    d_result.cg_uci.bits.clear();
    d_result.harq = {};
    d_result.measured = {};
}

ldpc::soft_buffer& receiver::prepare_buffer(const grant& grant)
{
    // The first slot also tells a new block whose first transmission this receiver missed.
    process& process = d_processes.at(grant.process);
    if (grant.new_data() || grant.first_slot != process.first_slot)
        process.buffer.clear();
    process.first_slot = grant.first_slot;
    process.buffer.flush(grant.flush);
    return process.buffer;
}

/// Finds the starting position, and leaves the soft bits of its data elements.
const time_layout& receiver::demodulate(slot_index slot)
{
    d_pilots.analyse(d_received, slot, d_detector.candidate_symbols());
    const time_layout* layout =
        &d_geometry.layouts[d_detector.start_by_pilots(d_received, d_pilots)];
    if (layout->sent_dmrs_symbols() != d_detector.candidate_symbols())
        d_pilots.analyse(d_received, slot, layout->sent_dmrs_symbols());
    d_present = d_detector.is_present(d_pilots, layout->sent_dmrs_symbols());
    equalise(*layout);
    if (d_punctures)
        layout = &d_geometry.layouts[d_detector.start_by_pilots_and_data(d_equaliser)];

    const unsigned withheld =
        d_geometry.prbs.size() * layout->data_elements_before(layout->first_sent);
    std::fill_n(d_equaliser.data().precision, withheld, 0);
    demap(d_equaliser.data(), d_geometry.data_elements(*layout), d_geometry.mcs.bits_per_symbol,
          d_scrambling.data(), soft_symbols());

    d_result.start_symbol = layout->first_sent;
    d_result.measured.snr_db = to_db(std::max(d_channel.snr(), min_snr));
    d_result.measured.timing_us = 1e6 * d_pilots.delay_seconds();
    return *layout;
}

/// Tracks the carrier offset with a Kalman filter, which bridges the slots that do not show it.
void receiver::equalise(const time_layout& layout)
{
    const symbol_set symbols = layout.sent_dmrs_symbols();
    offset_estimate offset = d_offset.aged(offset_wander_hz * d_symbol_seconds);
    offset_estimate measured = offset_from_pilots(d_received, d_pilots, symbols);
    if (d_present && measured.precision < precision_of(tolerable_offset_hz)) {
        // There is one DM-RS symbol, or a burst has hit the other.
        const unsigned symbol = d_pilots.clearest(symbols);
        estimate_and_equalise(layout, symbol_set().set(symbol), 0);
        measured.merge(
            offset_from_data(d_equaliser.data(), layout, d_geometry.prbs.size(), symbol));
    }
    offset.merge(measured);
    estimate_and_equalise(layout, symbols, offset.turns);
    if (d_present)
        d_offset = offset;
    if (measured.precision > 0)
        d_result.measured.cfo_hz = offset.turns / d_symbol_seconds;
}

void receiver::estimate_and_equalise(const time_layout& layout, symbol_set pilots, double offset)
{
    d_channel.estimate(d_received, d_pilots, pilots, offset);
    d_equaliser.equalise(d_received, d_channel, layout, offset);
}

void receiver::deliver_uci(const uci_placement& uci, reception_status status)
{
    const auto deliver = [&](unsigned first, unsigned count, uci_reception& part) {
        if (count == 0)
            return;
        part.status = status;
        if (status == reception_status::ok)
            part.bits.assign(d_uci.begin() + first, d_uci.begin() + first + count);
    };
    deliver(0, uci.cg_uci_bits, d_result.cg_uci);
    deliver(uci.cg_uci_bits, uci.harq_ack_bits, d_result.harq_ack);
}

void receiver::remove_uci(const uci_placement& uci, unsigned elements)
{
    for (unsigned bit = 0; bit < d_geometry.mcs.bits_per_symbol; ++bit) {
        ldpc::soft_bit* const plane = soft_symbols().plane(bit);
        for (unsigned i = 0; i < uci.elements.size(); ++i) {
            const unsigned element = uci.elements[i];
            const unsigned next = i + 1 < uci.elements.size() ? uci.elements[i + 1] : elements;
            if (uci.punctures())
                plane[element] = 0;
            else
                std::copy(plane + element + 1, plane + next, plane + element - i);
        }
    }
}

void receiver::decode(const time_layout& layout,
                      const uci_placement& uci,
                      const grant& grant,
                      ldpc::soft_buffer& buffer)
{
    const unsigned elements = d_geometry.data_elements(layout);
    const ldpc::transmission sent{ d_geometry.mcs.bits_per_symbol,
                                   elements - uci.elements_taken_from_data(), grant.rv,
                                   grant.cbgti };
    remove_uci(uci, elements);
    buffer.combine(sent, soft_symbols());
    d_decoder.decode(buffer);

    const cbg_mask decoded = buffer.decoded_cbgs();
    if (!d_present && decoded == d_result.harq.decoded)
        return;
    d_result.harq = { true, decoded, interfered_cbgs(layout, uci, sent) };
    d_result.status = buffer.is_decoded() ? reception_status::ok : reception_status::crc_fail;
    if (buffer.is_decoded())
        buffer.copy_transport_block(d_result.transport_block);
}

cbg_mask receiver::interfered_cbgs(const time_layout& layout,
                                   const uci_placement& uci,
                                   const ldpc::transmission& sent) const
{
    const auto data_before = [&](unsigned symbol) -> unsigned {
        const unsigned element = d_geometry.prbs.size() * layout.data_elements_before(symbol);
        const auto taken_end = uci.elements.begin() + uci.elements_taken_from_data();
        return element -
               (std::lower_bound(uci.elements.begin(), taken_end, element) - uci.elements.begin());
    };
    cbg_mask groups;
    for (const unsigned symbol : members(d_equaliser.interfered())) {
        if (symbol < layout.first_sent)
            continue;
        ldpc::for_each_share(d_geometry.format, sent, [&](const ldpc::block_share& share) {
            if (share.first_symbol < data_before(symbol + 1) &&
                data_before(symbol) < share.first_symbol + share.symbols)
                groups.set(d_geometry.format.cbg_of(share.block));
        });
    }
    return groups;
}

} // namespace gr::nru::pusch
