#include "harq/link_config.h"

#include "harq/config_reader.h"
#include "harq/dci_fields.h"

#include <fmt/core.h>

namespace gr::nru::harq {
namespace {

/// The keys of the probabilities, each with the member that holds it.
std::vector<std::pair<std::string, double*>> probabilities_of(link_config& config)
{
    scheduling_config& gnb = config.scheduling;
    downlink_errors& errors = config.errors;
    return { { "load", &gnb.load },
             { "two_tb_rate", &gnb.two_tb_rate },
             { "fallback_rate", &gnb.fallback_rate },
             { "release_rate", &gnb.release_rate },
             { "untimed_rate", &gnb.untimed_rate },
             { "group_switch_rate", &gnb.group_switch_rate },
             { "one_shot_rate", &gnb.one_shot_rate },
             { "preemption_rate", &gnb.preemption_rate },
             { "assumed_loss_rate", &gnb.assumed_loss_rate },
             { "missed_dci", &errors.missed_dci },
             { "missed_grant", &errors.missed_grant },
             { "block_error_rate", &errors.block_error_rate },
             { "combined_error_rate", &errors.combined_error_rate },
             { "error_correlation", &errors.error_correlation },
             { "tb_crc_error_rate", &errors.tb_crc_error_rate } };
}

recovery read_recovery(const section& keys, const config& rrc)
{
    choices<recovery> possible; // the best first, as the default
    if (rrc.one_shot)
        possible.emplace_back("one_shot", recovery::one_shot);
    if (rrc.is_enhanced())
        possible.emplace_back("same_nfi", recovery::same_nfi);
    possible.emplace_back("retransmit", recovery::retransmit);
    return keys.choice("after_lost_feedback", possible);
}

void read_policy(const section& keys, link_config& config)
{
    scheduling_config& gnb = config.scheduling;
    gnb.code_blocks = keys.integer("code_blocks", 1, max_code_blocks, gnb.code_blocks);
    gnb.max_transmissions = keys.integer("max_transmissions", 1, 64, gnb.max_transmissions);
    gnb.max_requests = keys.integer("max_requests", 1, 64, gnb.max_requests);
    gnb.after_lost_feedback = read_recovery(keys, config.rrc);
    gnb.modulation_only = keys.flag("modulation_only");
    gnb.other_group_fields =
        keys.flag("other_group_fields", true) && config.rrc.allows_other_group_fields();
    gnb.ul_dai_per_group = keys.flag("ul_dai_per_group") && config.rrc.is_enhanced();
    gnb.rival_pusch =
        keys.choice<rival_pusch>("rival_pusch", { { "none", rival_pusch::none },
                                                  { "idle_dai", rival_pusch::idle_dai },
                                                  { "no_dai", rival_pusch::no_dai } });
    config.rrc.allocation = keys.choice<resource_allocation>(
        "resource_allocation", { { "type1", resource_allocation::type1 },
                                 { "type0", resource_allocation::type0 },
                                 { "dynamic_switch", resource_allocation::dynamic_switch } });
}

/// Refuses what a script may replay, but no gNB can schedule.
void check_schedulable(const section& keys, const link_config& config)
{
    const variant_set& variants = config.rrc.variants;
    if (config.scheduling.one_shot_rate > 0 && !config.rrc.one_shot)
        keys.fail("one_shot_rate", "needs the Type-3 codebook; add one_shot: {}");
    for (std::size_t index = 0; index < config.rrc.cells.size(); ++index) {
        const cell_config& cell = config.rrc.cells[index];
        if (cell.sps && cell.sps->processes == cell.processes)
            keys.fail("cells", fmt::format("SPS takes all {} HARQ processes of cell {}; leave one "
                                           "for the scheduler",
                                           cell.processes, index));
        if (cell.codewords == 2 && cell.max_cbgs > 0 &&
            variants.cbgti_split == cbgti_split::common &&
            variants.cbg_signalling == cbg_signalling::ndi_in_cbgti)
            keys.fail("variants.cbgti_split",
                      "one common CBGTI cannot carry the NDIs of two TBs, as ndi_in_cbgti asks");
    }
}

unsigned dai_and_group_bits(const link_config& config)
{
    const harq::config& rrc = config.rrc;
    if (rrc.codebook == codebook_type::type1)
        return 0;
    unsigned bits = rrc.cells.size() > 1 ? 4 : 2;
    if (rrc.is_enhanced())
        bits += 3; // the group, its NFI and the request
    if (config.scheduling.other_group_fields)
        bits += rrc.has_cbg_cell() && rrc.variants.other_dai_cbg == other_dai_cbg::separate ? 5 : 3;
    return bits;
}

} // namespace

link_config read_link_config(const field& map)
{
    link_config config;
    const auto probabilities = probabilities_of(config);
    std::vector<std::string> names = config_keys();
    for (const auto& entry : probabilities)
        names.push_back(entry.first);
    names.insert(names.end(), { "code_blocks", "max_transmissions", "max_requests",
                                "after_lost_feedback", "modulation_only", "other_group_fields",
                                "ul_dai_per_group", "rival_pusch", "resource_allocation" });

    const section keys(map, names);
    config.rrc = read_config(keys);
    for (const auto& [key, value] : probabilities)
        *value = keys.number(key, 0, 1, *value);
    read_policy(keys, config);
    check_schedulable(keys, config);
    return config;
}

unsigned dci_bits(const link_config& config, const assignment& dci)
{
    constexpr unsigned process_and_k1 = 4 + 3;
    constexpr unsigned mcs = 5;
    const harq::config& rrc = config.rrc;
    if (dci.kind == assignment_kind::sps_pdsch)
        return 0;
    if (dci.fallback)
        return fdra_bits(resource_allocation::type1) + mcs + process_and_k1 + 1 + 2; // NDI, DAI

    const cell_config& cell = rrc.cells[dci.cell];
    const bool has_cbgs = cell.max_cbgs > 0;
    const cbg_signalling signalling = rrc.variants.cbg_signalling;
    const unsigned ndi = has_cbgs && signalling == cbg_signalling::ndi_in_cbgti ? 0 : 1;
    const unsigned cbgfi = has_cbgs && signalling != cbg_signalling::cbgfi_in_ndi ? 1 : 0;
    return fdra_bits(rrc.allocation) + cell.codewords * (mcs + ndi) + process_and_k1 +
           dai_and_group_bits(config) + (rrc.one_shot ? 1 : 0) + cbgti_bits(rrc, dci.cell) + cbgfi;
}

} // namespace gr::nru::harq
