#include "harq/type2.h"

#include "harq/dci_fields.h"

namespace gr::nru::harq {
namespace {

/// The pseudo-code of 9.1.3.1, one DCI at a time.
class position_counter
{
public:
    /// Returns the DCI's position, from 1.
    unsigned count(const result& dci)
    {
        if (dci.t_dai || dci.slot != d_slot)
            d_slot_total = dci.t_dai;
        d_slot = dci.slot;
        d_position = first_count_with(dci.c_dai, d_position + 1);
        return d_position;
    }

    unsigned size(const std::optional<final_total>& replacement) const
    {
        if (!replacement)
            return d_slot_total ? first_count_with(*d_slot_total, d_position) : d_position;
        const bool needs_one = d_position == 0 && !replacement->four_may_be_none;
        return first_count_with(replacement->value, needs_one ? 1 : d_position);
    }

private:
    unsigned d_position = 0;
    std::int64_t d_slot = 0;
    std::optional<unsigned> d_slot_total;
};

void write_subcodebook(codebook_writer& writer,
                       subcodebook part,
                       unsigned bits,
                       const result_list& dcis,
                       const std::optional<final_total>& total,
                       bit_meaning place)
{
    unsigned written = 0;
    const auto open_position = [&] {
        place.c_dai = dai_of(++written);
        writer.move_to(place);
    };
    const auto pad_to = [&](unsigned positions) {
        while (written < positions) {
            open_position();
            writer.pad(bit_role::missed_dci, bits);
        }
    };

    position_counter counter;
    for (const auto& dci : dcis) {
        if (subcodebook_of(writer.config(), *dci) != part)
            continue;
        pad_to(counter.count(*dci) - 1);
        open_position();
        if (part == tb_part)
            writer.write_tb_entry(*dci, bits);
        else
            writer.write_cbg_entry(*dci, bits);
    }
    pad_to(counter.size(total));
}

} // namespace

void write_subcodebooks(codebook_writer& writer,
                        const result_list& dcis,
                        const result_list& sps,
                        const final_totals& totals,
                        std::optional<std::uint8_t> group)
{
    const auto bits = position_bits(writer.config(), writer.bundled());
    const bool tb_leads = writer.config().variants.subcodebook_order == subcodebook_order::tb_first;
    bit_meaning place;
    place.group = group;
    for (const subcodebook part :
         { tb_leads ? tb_part : cbg_part, tb_leads ? cbg_part : tb_part }) {
        if (bits[part] > 0)
            write_subcodebook(writer, part, bits[part], dcis, totals[part], place);
        if (part == tb_part) {
            writer.move_to(place);
            writer.write_bare(sps);
        }
    }
}

void write_type2(codebook_writer& writer,
                 const result_list& dcis,
                 const result_list& sps,
                 const uplink_dais& ul_dais)
{
    final_totals totals;
    for (const subcodebook part : { tb_part, cbg_part })
        if (const auto& dai = ul_dais[part])
            totals[part] = { dai->first, part == cbg_part || sps.empty() };
    write_subcodebooks(writer, dcis, sps, totals, std::nullopt);
}

} // namespace gr::nru::harq
