#include "harq/script_reader.h"

#include "harq/config_reader.h"
#include "harq/dci_fields.h"
#include "support/text.h"

#include <fmt/core.h>

#include <limits>
#include <set>

namespace gr::nru::harq {
namespace {

using key_list = std::vector<std::string>;

// Events take their defaults without noting them in the document, which would double its size.
unsigned
read_count(const section& keys, const std::string& key, unsigned min, unsigned max, unsigned absent)
{
    const auto value = keys.find(key);
    return value ? value->integer(min, max) : absent;
}

bool read_flag(const section& keys, const std::string& key, bool absent = false)
{
    const auto value = keys.find(key);
    return value ? value->flag() : absent;
}

std::optional<bool> read_bit(const section& keys, const std::string& key)
{
    const auto value = keys.find(key);
    return value ? std::optional(value->flag()) : std::nullopt;
}

std::optional<unsigned> read_dai(const section& keys, const std::string& key)
{
    const auto value = keys.find(key);
    return value ? std::optional<unsigned>(value->integer(1, dai_modulus)) : std::nullopt;
}

transport_block read_tb(const field& value)
{
    std::string letters = lower_case(value.text());
    transport_block tb;
    tb.crc_fails = !letters.empty() && letters.back() == '!';
    if (tb.crc_fails)
        letters.pop_back();
    if (letters.empty() || letters.size() > max_code_blocks ||
        letters.find_first_not_of("an") != std::string::npos)
        value.fail(fmt::format("\"{}\" is not allowed; expected A or N for each of 1..{} code "
                               "blocks, and then ! if the TB's CRC fails",
                               excerpt(value.text()), max_code_blocks));
    tb.code_blocks = letters.size();
    for (unsigned block = 0; block < tb.code_blocks; ++block)
        tb.decodes[block] = letters[block] == 'a';
    return tb;
}

void read_decoded(const field& list, unsigned max_tbs, assignment& pdsch)
{
    for (const auto& tb : list.items(1, max_tbs))
        pdsch.tbs[pdsch.tb_count++] = read_tb(tb);
}

class event_reader
{
public:
    event_reader(const config& config, std::vector<std::string>& warnings)
        : d_config(config), d_warnings(warnings)
    {
    }

    event read(const field& item, std::size_t index);

private:
    std::int64_t read_slot(const section& keys);
    unsigned read_cell(const section& keys) const;
    assignment read_timing(const section& keys, assignment_kind kind);
    assignment read_dci(const field& map);
    void read_group_fields(const section& keys, assignment& dci) const;
    void read_cbgti(const field& value, assignment& dci);
    void warn_of_unused_keys(const section& keys, const assignment& dci);
    assignment read_sps(const field& map, assignment_kind kind);
    std::optional<uplink_dai> read_ul_dai(const section& keys, const std::string& key);
    pusch read_pusch(const field& map);
    feedback_event read_feedback(const field& map);

    /// Warns once per key and reason.
    void warn(const std::string& key, std::string_view reason);
    void warn_if_given(const section& keys, const key_list& names, std::string_view reason);

    const config& d_config;
    std::vector<std::string>& d_warnings;
    std::set<std::pair<std::string, std::string_view>> d_warned;
    std::size_t d_index = 0;
    std::string d_kind;
    std::int64_t d_slot = 0;
    std::size_t d_events_in_slot = 0;
};

event event_reader::read(const field& item, std::size_t index)
{
    static const key_list kinds = { "dci", "sps_pdsch", "sps_release", "pusch", "feedback" };
    const section wrapper(item, kinds);
    d_index = index;
    d_kind.clear();
    for (const auto& kind : kinds) {
        if (!wrapper.has(kind))
            continue;
        if (!d_kind.empty())
            wrapper.fail(kind,
                         fmt::format("this event is a {} already; open another with -", d_kind));
        d_kind = kind;
    }
    if (d_kind.empty())
        item.fail("an empty event is not allowed; expected " + list_alternatives(kinds));

    const field map = wrapper[d_kind];
    if (d_kind == "dci")
        return read_dci(map);
    if (d_kind == "pusch")
        return read_pusch(map);
    if (d_kind == "feedback")
        return read_feedback(map);
    return read_sps(map, d_kind == "sps_pdsch" ? assignment_kind::sps_pdsch
                                               : assignment_kind::sps_release);
}

std::int64_t event_reader::read_slot(const section& keys)
{
    const std::int64_t slot = keys["slot"].integer(0, max_slot);
    if (slot < d_slot)
        keys.fail("slot",
                  fmt::format("{} follows slot {}; events come in time order", slot, d_slot));
    d_events_in_slot = slot == d_slot ? d_events_in_slot + 1 : 1;
    if (d_events_in_slot > max_events_per_slot)
        keys.fail("slot", fmt::format("slot {} has more than the limit of {} events", slot,
                                      max_events_per_slot));
    d_slot = slot;
    return slot;
}

unsigned event_reader::read_cell(const section& keys) const
{
    return read_count(keys, "cell", 0, d_config.cells.size() - 1, 0);
}

assignment event_reader::read_timing(const section& keys, assignment_kind kind)
{
    assignment made;
    made.kind = kind;
    made.slot = read_slot(keys);
    made.cell = read_cell(keys);
    if (const auto k1 = keys["k1"].integer(-1, max_k1); k1 >= 0)
        made.k1 = k1;
    made.c_dai = read_dai(keys, "c_dai").value_or(1);
    return made;
}

assignment event_reader::read_dci(const field& map)
{
    static const key_list names = { "slot",         "cell",        "k1",
                                    "fallback",     "c_dai",       "t_dai",
                                    "harq_process", "ndi",         "decoded",
                                    "cbgti",        "cbgfi",       "one_shot",
                                    "group",        "nfi",         "requested_groups",
                                    "other_nfi",    "other_t_dai", "other_t_dai_cbg" };
    const section keys(map, names);
    assignment dci = read_timing(keys, assignment_kind::dci);
    const cell_config& cell = d_config.cells[dci.cell];
    dci.fallback = read_flag(keys, "fallback");
    dci.one_shot = read_flag(keys, "one_shot");
    dci.t_dai = read_dai(keys, "t_dai");
    dci.process = read_count(keys, "harq_process", 0, cell.processes - 1, 0);
    read_group_fields(keys, dci);

    if (dci.one_shot && !keys.has("decoded"))
        dci.fdra = reserved_fdra(d_config.allocation);
    else
        read_decoded(keys["decoded"], dci.fallback ? 1 : cell.codewords, dci);
    if (const auto ndi = keys.find("ndi")) {
        unsigned tb = 0;
        for (const auto& bit : ndi->items(1, cell.codewords))
            dci.tbs[tb++].ndi = bit.flag();
    }
    dci.cbgfi = read_bit(keys, "cbgfi");
    if (const auto cbgti = keys.find("cbgti"))
        read_cbgti(*cbgti, dci);
    warn_of_unused_keys(keys, dci);
    return dci;
}

void event_reader::read_group_fields(const section& keys, assignment& dci) const
{
    dci.group = read_count(keys, "group", 0, 1, 0);
    dci.nfi = read_bit(keys, "nfi");
    dci.requests_both_groups = read_count(keys, "requested_groups", 1, 2, 1) == 2;
    dci.other_nfi = read_bit(keys, "other_nfi");
    dci.other_t_dai = { read_dai(keys, "other_t_dai"), read_dai(keys, "other_t_dai_cbg") };
}

void event_reader::read_cbgti(const field& value, assignment& dci)
{
    const bit_vector bits = value.bits(max_codewords * max_cbgs_per_tb);
    if (cbgs_per_tb(d_config, dci) == 0)
        return;
    const unsigned width = cbgti_bits(d_config, dci.cell);
    if (d_config.variants.cbg_signalling == cbg_signalling::one_bit && bits.size() != width) {
        warn("cbgti", "ignored, since cbg_signalling: one_bit has a bit for each codeword");
        return;
    }
    // The bits of a second TB that is not scheduled may be left out.
    const bool may_be_halved = d_config.variants.cbgti_split == cbgti_split::per_tb &&
                               dci.tb_count < d_config.cells[dci.cell].codewords;
    if (bits.size() != width && !(may_be_halved && 2 * bits.size() == width))
        value.fail(fmt::format("{} bits are given, but the field has {} on cell {}", bits.size(),
                               width, dci.cell));
    cbg_mask mask = 0;
    for (std::size_t bit = 0; bit < bits.size(); ++bit)
        mask |= cbg_mask{ bits[bit] } << bit;
    dci.cbgti = mask;
}

void event_reader::warn_of_unused_keys(const section& keys, const assignment& dci)
{
    static const key_list cbg_keys = { "cbgti", "cbgfi" };
    static const key_list group_keys = { "group",     "nfi",         "requested_groups",
                                         "other_nfi", "other_t_dai", "other_t_dai_cbg" };
    constexpr std::string_view not_in_fallback = "ignored, since DCI 1_0 has no such field";
    if (dci.fallback) {
        warn_if_given(keys, cbg_keys, not_in_fallback);
        warn_if_given(keys, group_keys, not_in_fallback);
        if (dci.t_dai)
            warn("t_dai", not_in_fallback);
        if (dci.one_shot)
            warn("one_shot", not_in_fallback);
        return;
    }
    if (d_config.cells[dci.cell].max_cbgs == 0)
        warn_if_given(keys, cbg_keys, "ignored, since the cell has no max_cbgs");
    if (!d_config.is_enhanced())
        warn_if_given(keys, group_keys, "ignored, since the codebook is not enhanced_type2");
    if (dci.one_shot && !d_config.one_shot)
        warn("one_shot", "ignored, since harq.one_shot is not given");
}

assignment event_reader::read_sps(const field& map, assignment_kind kind)
{
    static const key_list pdsch_names = { "slot", "cell", "k1", "decoded" };
    static const key_list release_names = { "slot", "cell", "k1", "c_dai" };
    const bool is_pdsch = kind == assignment_kind::sps_pdsch;
    const section keys(map, is_pdsch ? pdsch_names : release_names);
    assignment made = read_timing(keys, kind);
    if (is_pdsch)
        read_decoded(keys["decoded"], 1, made);

    const auto& sps = d_config.cells[made.cell].sps;
    if (!sps)
        warn("cell", "the cell has no sps, so its SPS process is taken to be 0");
    else if (is_pdsch && !sps->occurs_in(made.slot))
        warn("slot", "replayed, although it is no SPS occasion of the cell");
    return made;
}

std::optional<uplink_dai> event_reader::read_ul_dai(const section& keys, const std::string& key)
{
    const auto value = keys.find(key);
    if (!value)
        return std::nullopt;
    const bool is_one_bit = d_config.codebook == codebook_type::type1 && key == "ul_dai";
    const auto items = value->items(1, 2);
    const auto read = [&](const field& item) -> unsigned {
        return is_one_bit ? item.integer(0, 1) : item.integer(1, dai_modulus);
    };
    uplink_dai dai{ read(items[0]), std::nullopt };
    if (items.size() == 2)
        dai.second = read(items[1]);
    if (dai.second && !d_config.is_enhanced())
        warn(key, "group 1's is ignored, since the codebook is not enhanced_type2");
    return dai;
}

pusch event_reader::read_pusch(const field& map)
{
    static const key_list names = { "slot",           "id",
                                    "cell",           "start_symbol",
                                    "overlaps_pucch", "configured_grant",
                                    "aperiodic_csi",  "repetition",
                                    "ul_dai",         "ul_dai_cbg" };
    using id_limits = std::numeric_limits<std::int64_t>;
    const section keys(map, names);
    pusch made;
    made.slot = read_slot(keys);
    made.id = keys["id"].integer(id_limits::min(), id_limits::max());
    made.cell = read_cell(keys);
    made.start_symbol = read_count(keys, "start_symbol", 0, 13, 0);
    made.overlaps_pucch = read_flag(keys, "overlaps_pucch", true);
    made.configured_grant = read_flag(keys, "configured_grant");
    made.aperiodic_csi = read_flag(keys, "aperiodic_csi");
    made.repetition = read_count(keys, "repetition", 0, 1024, 0);
    made.dai = { read_ul_dai(keys, "ul_dai"), read_ul_dai(keys, "ul_dai_cbg") };
    if (made.dai[cbg_part] &&
        (d_config.codebook == codebook_type::type1 || !d_config.has_cbg_cell()))
        warn("ul_dai_cbg", "ignored, since there is no CBG sub-codebook");
    return made;
}

feedback_event event_reader::read_feedback(const field& map)
{
    static const key_list names = { "slot", "lbt_failed", "max_bits" };
    const section keys(map, names);
    feedback_event made;
    made.slot = read_slot(keys);
    made.lbt_failed = read_flag(keys, "lbt_failed");
    if (const auto max_bits = keys.find("max_bits"))
        made.max_bits = max_bits->integer(0, 1'000'000);
    return made;
}

void event_reader::warn(const std::string& key, std::string_view reason)
{
    if (d_warned.emplace(key, reason).second)
        d_warnings.push_back(fmt::format("events[{}].{}.{}: {}", d_index, d_kind, key, reason));
}

void event_reader::warn_if_given(const section& keys,
                                 const key_list& names,
                                 std::string_view reason)
{
    for (const auto& name : names)
        if (keys.has(name))
            warn(name, reason);
}

} // namespace

script read_script(const document& document)
{
    const section root(field(document), { "harq", "events" });
    const section harq(root["harq"], config_keys());
    script result;
    result.config = read_config(harq);
    // A guess at either would give plausible but wrong bits.
    if (!harq.has("codebook"))
        harq.fail("codebook", "this key is required; expected type1, type2 or enhanced_type2");
    if (result.config.codebook == codebook_type::type1 && !harq.has("k1"))
        harq.fail("k1", "a type1 codebook needs the K1 set, such as [1, 2, 3, 4]");

    event_reader reader(result.config, result.warnings);
    const auto items = root["events"].items(0, max_events);
    result.events.reserve(items.size());
    for (const auto& item : items)
        result.events.push_back(reader.read(item, result.events.size()));
    return result;
}

} // namespace gr::nru::harq
