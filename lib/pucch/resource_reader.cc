#include "pucch/resource_reader.h"

#include "carrier/carrier_reader.h"
#include "carrier/interlace.h"
#include "coding/uci_coding.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::pucch {
namespace {

/// Refuses a key that has no meaning in this resource, unless it spells out the default.
void only_default(const section& keys,
                  const std::string& key,
                  unsigned value,
                  unsigned fallback,
                  const std::string& scope)
{
    if (value != fallback)
        keys.fail(key, fmt::format("{} is not allowed here; this key is for {}", keys[key].text(),
                                   scope));
}

void read_symbols(const section& keys, resource& result)
{
    result.symbols = keys["symbols"].integer(1, symbols_per_slot);
    if (result.is_long() ? result.symbols < 4 : result.symbols > 2)
        keys.fail("symbols",
                  fmt::format("{} is not allowed; format {} takes {} (TS 38.211 6.3.2.1)",
                              result.symbols, result.format,
                              result.is_long() ? "4..14" : "1 or 2"));
    const unsigned latest = symbols_per_slot - result.symbols;
    result.start_symbol = keys.integer("start_symbol", 0, symbols_per_slot - 1, latest);
    if (result.start_symbol > latest)
        keys.fail("start_symbol",
                  fmt::format("{} with symbols: {} runs past the end of the slot; expected 0..{}",
                              result.start_symbol, result.symbols, latest));
}

void check_interlace_size(const section& keys,
                          const std::string& key,
                          const carrier& carrier,
                          unsigned interlace,
                          unsigned rb_set)
{
    const unsigned count = interlace_prbs(carrier, interlace, rb_set).size();
    if (count != 10 && count != 11)
        keys.fail(key,
                  fmt::format("interlace {} has {} PRBs in RB set {} (rb_sets), but a PUCCH needs "
                              "10 or 11 (TS 38.213 9.2.1){}",
                              interlace, count, rb_set,
                              rb_sets(carrier).size() > 1
                                  ? ""
                                  : "; interlaces need a bandwidth_mhz that is a multiple of 20"));
}

void read_interlaced(const section& keys, const carrier& carrier, resource& result)
{
    keys.forbid({ "starting_prb", "prbs", "second_hop_prb" },
                "this key is for contiguous PRBs and cannot go with interlaces");
    if (result.format == 4)
        keys.fail("format", "4 cannot go with interlaces; expected 0..3, or starting_prb instead "
                            "(TS 38.213 9.2.1)");
    result.interlaces = read_interlaces(keys["interlaces"], carrier, 2);
    if (result.interlaces.size() == 2 && !result.is_coded())
        keys.fail(
            "interlaces",
            fmt::format("two are given, but format {} takes one (TS 38.213 9.2.1)", result.format));
    result.rb_sets = read_rb_sets(keys, carrier);

    if (const auto second = keys.find("second_hop_interlace")) {
        result.second_hop_interlace = second->integer(0, carrier.interlace_count() - 1);
        if (!result.is_coded() || result.interlaces.size() == 2 || result.symbols == 1)
            second->fail("hopping needs format 2 or 3, a single interlace and at least 2 symbols");
    }
    for (const unsigned rb_set : result.rb_sets) {
        for (const unsigned interlace : result.interlaces)
            check_interlace_size(keys, "interlaces", carrier, interlace, rb_set);
        if (result.second_hop_interlace)
            check_interlace_size(keys, "second_hop_interlace", carrier,
                                 *result.second_hop_interlace, rb_set);
    }
}

/// The RB set that holds a PRB, or that lies below its guard band.
unsigned rb_set_of(const carrier& carrier, unsigned prb)
{
    const auto sets = rb_sets(carrier);
    return std::count_if(sets.begin(), sets.end(),
                         [&](prb_range set) { return set.first <= prb; }) -
           1;
}

void read_contiguous(const section& keys, const carrier& carrier, resource& result)
{
    if (!keys.has("starting_prb"))
        keys.fail("interlaces", "this key, or starting_prb for contiguous PRBs, is required");
    keys.forbid({ "rb_sets", "second_hop_interlace", "cycling_interval" },
                "this key needs interlaces and cannot go with starting_prb");
    result.prbs = keys.integer("prbs", 1, std::min(16U, carrier.n_prb), 1);
    if (result.format != 2 && result.format != 3)
        only_default(keys, "prbs", result.prbs, 1, "formats 2 and 3");
    if (result.format == 3 && !is_dft_width(result.prbs))
        keys.fail("prbs", fmt::format("{} is not allowed; format 3 takes 1..6, 8, 9, 10, 12, 15 or "
                                      "16 (TS 38.211 6.3.2.6.3)",
                                      result.prbs));
    result.starting_prb = keys["starting_prb"].integer(0, carrier.n_prb - result.prbs);
    result.rb_sets = { rb_set_of(carrier, result.starting_prb) };
    if (const auto second = keys.find("second_hop_prb")) {
        result.second_hop_prb = second->integer(0, carrier.n_prb - result.prbs);
        if (result.symbols == 1)
            second->fail("hopping needs at least 2 symbols");
    }
}

void read_sequence_keys(const section& keys, resource& result)
{
    result.initial_cyclic_shift = keys.integer("initial_cyclic_shift", 0, 11, 0);
    result.time_domain_occ = keys.integer("time_domain_occ", 0, 6, 0);
    if (result.is_coded()) {
        only_default(keys, "initial_cyclic_shift", result.initial_cyclic_shift, 0,
                     "formats 0 and 1");
        keys.forbid({ "cycling_interval" }, "this key is for formats 0 and 1");
    }
    if (result.format != 1)
        only_default(keys, "time_domain_occ", result.time_domain_occ, 0, "format 1");
    else if (const unsigned codes = result.symbols / (result.hops() ? 4 : 2);
             result.time_domain_occ >= codes)
        keys.fail("time_domain_occ",
                  fmt::format(
                      "{} is not allowed; {} symbols{} give the codes 0..{} (TS 38.211 6.3.2.4.1)",
                      result.time_domain_occ, result.symbols, result.hops() ? " in two hops" : "",
                      codes - 1));

    if (const auto intervals = keys.find("cycling_interval")) {
        result.cycling_intervals.clear();
        for (const auto& item : intervals->items(1, 2))
            result.cycling_intervals.push_back(item.integer(0, 11));
        const auto& given = result.cycling_intervals;
        if (given.size() == 2 && (result.format != 0 || given[0] == given[1]))
            intervals->fail("a pair needs format 0 and two different intervals");
    } else if (result.is_interlaced() && !result.is_coded()) {
        keys.note_default("cycling_interval", "5");
    }
}

void read_spreading(const section& keys, resource& result)
{
    if (result.format == 4)
        result.occ_length = keys["occ_length"].one_of({ 2, 4 });
    else if (keys.has("occ_length"))
        result.occ_length = keys["occ_length"].one_of({ 1, 2, 4 });
    else
        keys.note_default("occ_length", "1");

    if (result.format != 4 && !(result.is_coded() && result.is_interlaced()))
        only_default(keys, "occ_length", result.occ_length, 1,
                     "interlaced formats 2 and 3, and format 4");
    if (result.occ_length > 1 && result.interlaces.size() == 2)
        keys.fail("occ_length",
                  fmt::format("{} needs a single interlace, but two are given (TS 38.211 {})",
                              result.occ_length, result.format == 2 ? "6.3.2.5.2A" : "6.3.2.6.3"));
    result.occ_index = keys.integer("occ_index", 0, 3, 0);
    if (result.occ_index >= result.occ_length)
        keys.fail("occ_index",
                  fmt::format("{} is not allowed; expected a value below occ_length, which is {}",
                              result.occ_index, result.occ_length));
}

void read_coding_keys(const section& keys, resource& result)
{
    result.pi2_bpsk = keys.flag("pi2_bpsk");
    result.additional_dmrs = keys.flag("additional_dmrs");
    if (result.format < 3) {
        only_default(keys, "pi2_bpsk", result.pi2_bpsk, 0, "formats 3 and 4");
        only_default(keys, "additional_dmrs", result.additional_dmrs, 0, "formats 3 and 4");
    }
    if (!result.is_coded())
        keys.forbid({ "max_code_rate" }, "this key is for formats 2 to 4");
    if (const auto rate = keys.find("max_code_rate"))
        result.max_code_rate = rate->number(0.01, 1);
}

} // namespace

std::vector<std::string> resource_keys()
{
    return { "format",
             "start_symbol",
             "symbols",
             "interlaces",
             "rb_sets",
             "starting_prb",
             "prbs",
             "second_hop_prb",
             "initial_cyclic_shift",
             "time_domain_occ",
             "occ_length",
             "occ_index",
             "pi2_bpsk",
             "additional_dmrs",
             "max_code_rate",
             "group_hopping",
             "hopping_id",
             "data_scrambling_id",
             "dmrs_scrambling_id",
             "cycling_interval",
             "second_hop_interlace" };
}

resource read_resource(const section& keys, const carrier& carrier)
{
    resource result;
    result.format = keys["format"].integer(0, 4);
    read_symbols(keys, result);
    if (keys.has("interlaces"))
        read_interlaced(keys, carrier, result);
    else
        read_contiguous(keys, carrier, result);
    read_sequence_keys(keys, result);
    read_spreading(keys, result);
    read_coding_keys(keys, result);

    result.group_hopping =
        keys.choice<group_hopping>("group_hopping", { { "neither", group_hopping::neither },
                                                      { "enable", group_hopping::enable },
                                                      { "disable", group_hopping::disable } });
    result.hopping_id = keys.integer("hopping_id", 0, 1023, carrier.cell_id);
    result.data_scrambling_id = keys.integer("data_scrambling_id", 0, 1023, carrier.cell_id);
    result.dmrs_scrambling_id = keys.integer("dmrs_scrambling_id", 0, 65535, carrier.cell_id);
    return result;
}

std::string why_unfit(const carrier& carrier, const resource& resource, uci_size size)
{
    const std::string payload = fmt::format("{} bit{}{}", size.bits, size.bits == 1 ? "" : "s",
                                            size.sr ? " and an SR" : "");
    if (resource.cycling_intervals.size() == 2 && (size.bits != 2 || size.sr))
        return payload + ", but a pair in cycling_interval carries exactly 2 bits and no SR";
    if (!resource.is_coded())
        return size.bits <= 2 ? ""
                              : fmt::format("{} do not fit; format {} carries at most 2", payload,
                                            resource.format);
    if (size.total() < 3)
        return fmt::format("{}, but format {} carries at least 3; use format {} (TS 38.213 9.2.2)",
                           payload, resource.format, resource.is_long() ? 1 : 0);

    for (const unsigned rb_set : resource.rb_sets) {
        const unsigned coded_bits = allocate(carrier, resource, rb_set, size).hops[0].prbs.size() *
                                    coded_bits_per_prb(resource);
        if (uci_fits(size.total(), coded_bits))
            continue;
        unsigned most = size.total();
        while (!uci_fits(most, coded_bits))
            --most;
        return fmt::format("{} do not fit; the resource has {} coded bits and carries at most {} "
                           "(TS 38.212 6.3.1)",
                           payload, coded_bits, most);
    }
    return "";
}

} // namespace gr::nru::pucch
