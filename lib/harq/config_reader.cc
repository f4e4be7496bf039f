#include "harq/config_reader.h"

#include "support/text.h"

#include <fmt/core.h>

#include <set>

namespace gr::nru::harq {
namespace {

constexpr unsigned max_sps_period = 10240;
constexpr unsigned max_pattern_slots = 640;

/// Calls visit(key, values, member) for each variant. The values follow the enumeration's order.
template <typename Visitor>
void for_each_variant(variant_set& set, Visitor visit)
{
    using words = std::vector<std::string>;
    visit("sps_position", words{ "end", "per_group" }, set.sps_position);
    visit("both_groups", words{ "on_request", "same_slot" }, set.both_groups);
    visit("other_dai_cbg", words{ "same", "separate", "disabled" }, set.other_dai_cbg);
    visit("one_shot_bundling", words{ "without_ndi", "with_ndi", "first_tb" },
          set.one_shot_bundling);
    visit("one_shot_release", words{ "dropped", "appended", "process_of_dci", "process_of_next" },
          set.one_shot_release);
    visit("one_shot_unready", words{ "ignored", "refused" }, set.one_shot_unready);
    visit("fallback_fill", words{ "repeat", "nack_pad" }, set.fallback_fill);
    visit("fallback_dai", words{ "separate", "shared" }, set.fallback_dai);
    visit("subcodebook_order", words{ "tb_first", "cbg_first" }, set.subcodebook_order);
    visit("cbg_bundling", words{ "never", "over_capacity" }, set.cbg_bundling);
    visit("cbg_order", words{ "by_tb", "by_cbg" }, set.cbg_order);
    visit("cbg_signalling", words{ "separate", "ndi_in_cbgti", "cbgfi_in_ndi", "one_bit" },
          set.cbg_signalling);
    visit("cbgti_split", words{ "per_tb", "shared", "common" }, set.cbgti_split);
    visit("tb_crc_failure", words{ "nack_cbgs", "ack_cbgs" }, set.tb_crc_failure);
    visit("pusch_without_pucch",
          words{ "exclude_first", "dai_only", "select_first", "single_only", "never" },
          set.pusch_without_pucch);
    visit("pusch_repetition", words{ "skip", "first" }, set.pusch_repetition);
}

unsigned read_index(const section& map, const char* key, const std::vector<std::string>& words)
{
    choices<unsigned> options;
    for (const auto& word : words)
        options.emplace_back(word, options.size());
    return map.choice(key, options);
}

variant_set read_variants(const field& map)
{
    std::vector<std::string> keys;
    for (const auto& entry : variant_switches())
        keys.push_back(entry.key);
    const section variants(map, keys);
    variant_set set;
    for_each_variant(set, [&](const char* key, const auto& values, auto& member) {
        member = static_cast<std::decay_t<decltype(member)>>(read_index(variants, key, values));
    });
    return set;
}

sps_config read_sps(const field& map, unsigned cell_processes)
{
    const section keys(map, { "period", "offset", "harq_processes" });
    sps_config sps;
    sps.period = keys["period"].integer(1, max_sps_period);
    sps.offset = keys.integer("offset", 0, sps.period - 1, sps.offset);
    sps.processes = keys.integer("harq_processes", 1, cell_processes, sps.processes);
    return sps;
}

cell_config read_cell(const field& map, cbgti_split split)
{
    const section keys(map, { "harq_processes", "codewords", "max_cbgs", "sps" });
    cell_config cell;
    cell.processes = keys.integer("harq_processes", 1, max_processes, cell.processes);
    cell.codewords = keys.integer("codewords", 1, max_codewords, cell.codewords);
    cell.max_cbgs = keys.integer("max_cbgs", 0, max_cbgs_per_tb, cell.max_cbgs);
    if (split == cbgti_split::shared && cell.max_cbgs % cell.codewords != 0)
        keys.fail("max_cbgs", fmt::format("{} cannot be halved between two codewords, as "
                                          "cbgti_split: shared asks; expected an even number",
                                          cell.max_cbgs));
    if (const auto sps = keys.find("sps"))
        cell.sps = read_sps(*sps, cell.processes);
    return cell;
}

std::vector<unsigned> read_k1_set(const field& list)
{
    std::set<unsigned> values;
    for (const auto& item : list.items(1, max_k1 + 2))
        if (const auto value = item.integer(-1, max_k1); value >= 0)
            values.insert(value);
    return { values.rbegin(), values.rend() };
}

std::string read_tdd_pattern(const field& value)
{
    std::string pattern;
    for (const char letter : lower_case(value.text()))
        pattern += letter == 'd' ? 'D' : letter == 'u' ? 'U' : '?';
    if (pattern.empty() || pattern.size() > max_pattern_slots ||
        pattern.find('?') != std::string::npos)
        value.fail(fmt::format("\"{}\" is not allowed; expected D or U for each of 1..{} slots",
                               excerpt(value.text()), max_pattern_slots));
    return pattern;
}

} // namespace

std::vector<variant_switch> variant_switches()
{
    std::vector<variant_switch> switches;
    variant_set unused;
    for_each_variant(unused, [&](const char* key, const auto& values, auto&) {
        switches.push_back({ key, values });
    });
    return switches;
}

std::vector<std::string> config_keys()
{
    return { "codebook",
             "cells",
             "k1",
             "tdd_pattern",
             "spatial_bundling_pucch",
             "spatial_bundling_pusch",
             "one_shot",
             "processing_slots",
             "variants" };
}

config read_config(const section& harq)
{
    config result;
    result.codebook = harq.choice<codebook_type>(
        "codebook", { { "type2", codebook_type::type2 },
                      { "type1", codebook_type::type1 },
                      { "enhanced_type2", codebook_type::enhanced_type2 } });
    if (const auto variants = harq.find("variants"))
        result.variants = read_variants(*variants);
    if (const auto cells = harq.find("cells")) {
        result.cells.clear();
        for (const auto& cell : cells->items(1, max_cells))
            result.cells.push_back(read_cell(cell, result.variants.cbgti_split));
    }
    if (const auto k1 = harq.find("k1")) {
        result.k1 = read_k1_set(*k1);
    } else if (result.codebook == codebook_type::type1) {
        result.k1 = { 4, 3, 2, 1 };
        harq.note_default("k1", "[1,2,3,4]");
    }
    if (const auto pattern = harq.find("tdd_pattern"))
        result.tdd_pattern = read_tdd_pattern(*pattern);
    result.spatial_bundling_pucch = harq.flag("spatial_bundling_pucch");
    result.spatial_bundling_pusch = harq.flag("spatial_bundling_pusch");
    if (const auto one_shot = harq.find("one_shot")) {
        const section keys(*one_shot, { "ndi", "cbg" });
        result.one_shot = { keys.flag("ndi"), keys.flag("cbg") };
    }
    result.processing_slots = harq.integer("processing_slots", 0, max_k1, 0);
    return result;
}

} // namespace gr::nru::harq
