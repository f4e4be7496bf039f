#include "harq/soft_buffer.h"

#include "harq/dci_fields.h"

namespace gr::nru::harq {

tb_reception
soft_buffer::interpret(const config& config, const assignment& pdsch, unsigned tb) const
{
    const stored_tb& stored = d_tbs[tb];
    const tb_signal signal = read_tb_signal(config, pdsch, tb);
    // After an SPS PDSCH, the NDI counts as toggled whatever its value (TS 38.321 5.3.1).
    const bool is_same_tb = !d_follows_sps && (signal.keeps_ndi || signal.ndi == stored.ndi);

    tb_reception reception;
    reception.ndi = signal.keeps_ndi ? stored.ndi : signal.ndi.value_or(false);
    if (!is_modulation_only(pdsch.tbs[tb].mcs))
        reception.code_blocks = pdsch.tbs[tb].code_blocks;
    else if (is_same_tb)
        reception.code_blocks = stored.code_blocks;
    reception.is_new =
        !is_same_tb || stored.is_empty || reception.code_blocks != stored.code_blocks;

    if (signal.cbgs && (!reception.is_new || signal.cbgs_bind_new_data))
        reception.present =
            cbg_layout(reception.code_blocks, cbgs_per_tb(config, pdsch)).blocks_of(*signal.cbgs);
    else
        reception.present = block_range(0, reception.code_blocks);

    if (reception.is_new)
        reception.flushed.set();
    else if (signal.flush)
        reception.flushed = reception.present;
    return reception;
}

per_tb<tb_result> soft_buffer::receive(const config& config, const assignment& pdsch)
{
    per_tb<tb_result> results;
    for (unsigned tb = 0; tb < pdsch.tb_count; ++tb) {
        const tb_reception reception = interpret(config, pdsch, tb);
        stored_tb& stored = d_tbs[tb];
        // A code block that has passed its CRC needs no soft bits, so CBGFI leaves it good.
        if (reception.is_new)
            stored = { reception.ndi, reception.code_blocks, reception.code_blocks == 0, {} };
        stored.good |= reception.present & pdsch.tbs[tb].decodes;

        const cbg_layout layout(stored.code_blocks, cbgs_per_tb(config, pdsch));
        const bool is_complete =
            !stored.is_empty && stored.good == block_range(0, stored.code_blocks);
        results[tb] = { is_complete, stored.ndi, layout.count(), layout.cbgs_within(stored.good) };
        if (is_complete && pdsch.tbs[tb].crc_fails) {
            stored.is_empty = true;
            results[tb].ack = false;
            if (config.variants.tb_crc_failure == tb_crc_failure::nack_cbgs)
                results[tb].cbg_acks = 0;
        }
    }
    d_follows_sps = pdsch.kind == assignment_kind::sps_pdsch;
    return results;
}

} // namespace gr::nru::harq
