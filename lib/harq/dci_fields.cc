#include "harq/dci_fields.h"

#include <algorithm>

namespace gr::nru::harq {
namespace {

/// Where a TB's bits begin in a CBGTI field that has a bit for each CBG.
unsigned cbgti_offset(const config& config, unsigned cbgs, unsigned tb)
{
    return config.variants.cbgti_split == cbgti_split::common ? 0 : tb * cbgs;
}

/// One TB's share of the CBGTI field.
cbg_mask cbgti_share(const variant_set& variants, const tb_intent& intent, unsigned cbgs)
{
    if (intent.cbgs)
        return *intent.cbgs;
    if (variants.cbg_signalling == cbg_signalling::ndi_in_cbgti)
        return intent.ndi ? first_cbgs(cbgs) : 0;
    // New data ignores the field, so it need not widen the other TB's retransmission.
    const bool yields = variants.cbgti_split == cbgti_split::common && intent.is_new &&
                        variants.cbg_signalling == cbg_signalling::separate;
    return yields ? 0 : first_cbgs(cbgs);
}

} // namespace

block_set block_range(unsigned first, unsigned count)
{
    return ~block_set() >> (max_code_blocks - count) << first;
}

cbg_layout::cbg_layout(unsigned code_blocks, unsigned max_cbgs)
    : d_code_blocks(code_blocks), d_count(std::min(code_blocks, max_cbgs))
{
}

block_set cbg_layout::blocks_of_one(unsigned cbg) const
{
    const unsigned size = d_code_blocks / d_count;
    const unsigned larger = d_code_blocks % d_count;
    return block_range(cbg * size + std::min(cbg, larger), cbg < larger ? size + 1 : size);
}

block_set cbg_layout::blocks_of(cbg_mask cbgs) const
{
    block_set blocks;
    for (unsigned cbg = 0; cbg < d_count; ++cbg)
        if (cbgs >> cbg & 1)
            blocks |= blocks_of_one(cbg);
    return blocks;
}

cbg_mask cbg_layout::cbgs_within(const block_set& blocks) const
{
    cbg_mask cbgs = 0;
    for (unsigned cbg = 0; cbg < d_count; ++cbg)
        if ((blocks_of_one(cbg) & ~blocks).none())
            cbgs |= 1U << cbg;
    return cbgs;
}

unsigned cbgs_per_tb(const config& config, const assignment& pdsch)
{
    if (pdsch.kind != assignment_kind::dci || pdsch.fallback)
        return 0;
    const bool is_halved =
        config.variants.cbgti_split == cbgti_split::shared && pdsch.tb_count == 2;
    return config.cells[pdsch.cell].max_cbgs / (is_halved ? 2 : 1);
}

subcodebook subcodebook_of(const config& config, const report_fields& dci)
{
    const bool is_cbg = dci.kind == assignment_kind::dci && config.cells[dci.cell].max_cbgs > 0 &&
                        (!dci.fallback || config.variants.fallback_dai == fallback_dai::shared);
    return is_cbg ? cbg_part : tb_part;
}

unsigned cbgti_bits(const config& config, unsigned cell)
{
    const cell_config& own = config.cells[cell];
    if (own.max_cbgs > 0 && config.variants.cbg_signalling == cbg_signalling::one_bit)
        return own.codewords;
    return own.max_cbgs * (config.variants.cbgti_split == cbgti_split::per_tb ? own.codewords : 1);
}

tb_signal read_tb_signal(const config& config, const assignment& dci, unsigned tb)
{
    tb_signal signal;
    signal.ndi = dci.tbs[tb].ndi;
    const unsigned cbgs = cbgs_per_tb(config, dci);
    if (cbgs == 0)
        return signal;

    const cbg_signalling signalling = config.variants.cbg_signalling;
    signal.flush = dci.cbgfi == false && signalling != cbg_signalling::cbgfi_in_ndi;
    // A single bit leaves out only CBGs that the UE has, so it changes no result.
    if (!dci.cbgti || signalling == cbg_signalling::one_bit)
        return signal;

    const cbg_mask share = *dci.cbgti >> cbgti_offset(config, cbgs, tb) & first_cbgs(cbgs);
    signal.cbgs = share;
    signal.cbgs_bind_new_data = signalling == cbg_signalling::cbgfi_in_ndi;
    if (signalling == cbg_signalling::ndi_in_cbgti && dci.cbgfi) {
        if (share == 0 || share == first_cbgs(cbgs)) {
            signal.ndi = share != 0;
            signal.cbgs.reset();
        } else {
            signal.ndi.reset();
            signal.keeps_ndi = signal.cbgs_bind_new_data = true;
        }
    }
    return signal;
}

per_tb<tb_intent> write_tb_signals(const config& config, per_tb<tb_intent> intents, assignment& dci)
{
    const cbg_signalling signalling = config.variants.cbg_signalling;
    const unsigned cbgs = cbgs_per_tb(config, dci);
    cbg_mask field = 0;
    bool flush = false;
    for (unsigned tb = 0; tb < dci.tb_count; ++tb) {
        tb_intent& intent = intents[tb];
        if (cbgs > 0 && intent.flush && signalling == cbg_signalling::cbgfi_in_ndi) {
            // The toggle empties the whole buffer, with the CBGs that were good.
            intent.ndi = !intent.ndi;
            intent.cbgs.reset();
        }
        if (cbgs == 0 || signalling != cbg_signalling::ndi_in_cbgti)
            dci.tbs[tb].ndi = intent.ndi;
        flush = flush || intent.flush;
        field |= signalling == cbg_signalling::one_bit
                     ? cbg_mask{ !intent.cbgs } << tb
                     : cbgti_share(config.variants, intent, cbgs) << cbgti_offset(config, cbgs, tb);
    }
    if (cbgs == 0)
        return intents;

    dci.cbgti = field;
    if (signalling != cbg_signalling::cbgfi_in_ndi)
        dci.cbgfi = !flush;
    for (unsigned tb = 0; tb < dci.tb_count; ++tb)
        if (intents[tb].cbgs && signalling != cbg_signalling::one_bit)
            intents[tb].cbgs = read_tb_signal(config, dci, tb).cbgs;
    return intents;
}

unsigned fdra_bits(resource_allocation allocation)
{
    constexpr unsigned rbg_bitmap = 13; // RBGs of 4 PRBs
    constexpr unsigned riv = 11;        // 51 * 52 / 2 values
    if (allocation == resource_allocation::dynamic_switch)
        return std::max(rbg_bitmap, riv) + 1;
    return allocation == resource_allocation::type0 ? rbg_bitmap : riv;
}

unsigned reserved_fdra(resource_allocation allocation)
{
    return allocation == resource_allocation::type0 ? 0 : (1U << fdra_bits(allocation)) - 1;
}

bool is_reserved_fdra(resource_allocation allocation, unsigned fdra)
{
    return fdra == reserved_fdra(allocation) ||
           (allocation == resource_allocation::dynamic_switch && fdra == 0);
}

unsigned modulation_order(unsigned mcs)
{
    if (is_modulation_only(mcs))
        return 2 * (mcs - first_modulation_only_mcs + 1);
    return mcs < 10 ? 2 : mcs < 17 ? 4 : 6;
}

unsigned modulation_only_mcs(unsigned mcs)
{
    return first_modulation_only_mcs + modulation_order(mcs) / 2 - 1;
}

} // namespace gr::nru::harq
