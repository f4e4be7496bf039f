#include "trial/ue_reader.h"

#include "coding/uci_coding.h"
#include "pucch/resource_reader.h"
#include "pusch/modulator.h"
#include "trial/resource_sets.h"

#include <fmt/core.h>

namespace gr::nru {
namespace {

constexpr unsigned max_period = 10240;

uci_config read_uci(const section& keys)
{
    uci_config uci;
    uci.sr = keys.choice<sr_mode>("sr", { { "none", sr_mode::none },
                                          { "positive", sr_mode::positive },
                                          { "negative", sr_mode::negative },
                                          { "random", sr_mode::random } });
    if (const auto harq = keys.find("harq")) {
        keys.forbid({ "bits", "payload" }, "give one of bits, payload and harq");
        keys.forbid({ "dtx_probability" },
                    "this key cannot go with harq, where harq.missed_dci makes the UE silent");
        uci.harq = harq::read_link_config(*harq);
        return uci;
    }
    if (const auto payload = keys.find("payload")) {
        uci.payload = payload->bits(max_uci_bits);
        uci.bits = uci.payload->size();
        if (keys.has("bits") && keys["bits"].integer(0, max_uci_bits) != uci.bits)
            keys.fail("bits",
                      fmt::format("{} differs from the {} bits of payload; give one of the two",
                                  keys["bits"].text(), uci.bits));
    } else {
        uci.bits = keys.integer("bits", 0, max_uci_bits, 0);
    }
    uci.dtx_probability = keys.number("dtx_probability", 0, 1, 0);
    return uci;
}

std::string size_key(const uci_config& uci) { return uci.payload ? "uci.payload" : "uci.bits"; }

void read_sr_resource(const section& keys, const carrier& carrier, ue_config& ue)
{
    const bool is_format1 = ue.pucch->sets[0].resource.format == 1 && ue.pucch->max_bits() > 0;
    if (const auto given = keys.find("sr_pucch")) {
        if (!is_format1)
            given->fail("this key is for format 1 with HARQ bits (TS 38.213 9.2.5.1)");
        const section resource(*given, pucch::resource_keys());
        const auto read = pucch::read_resource(resource, carrier);
        if (read.format != 1)
            resource.fail("format", fmt::format("{} is not allowed; expected 1 (TS 38.213 9.2.5.1)",
                                                read.format));
        if (ue.pucch->has_sr)
            ue.pucch->sr_resource = read;
    } else if (is_format1 && (ue.uci.sr == sr_mode::positive || ue.uci.sr == sr_mode::random)) {
        keys.fail("uci.sr", "format 1 with HARQ bits signals a request by moving to a second "
                            "resource; give the UE an sr_pucch (TS 38.213 9.2.5.1)");
    }
}

void read_pucch(const section& keys, const carrier& carrier, ue_config& ue)
{
    auto known = pucch::resource_keys();
    known.insert(known.end(), { "period_slots", "offset_slots", "max_bits" });
    const section given(keys["pucch"], known);
    const pucch::resource resource = pucch::read_resource(given, carrier);

    pucch::config& config = ue.pucch.emplace();
    config.rnti = ue.rnti;
    config.has_sr = ue.uci.sr != sr_mode::none;
    config.occasions.period = given.integer("period_slots", 1, max_period, 1);
    config.occasions.offset = given.integer("offset_slots", 0, config.occasions.period - 1, 0);
    ue.plan.pucch = { config.occasions.period, config.occasions.offset };

    if (ue.uci.harq) {
        ue.main_set = read_resource_sets(keys, given, resource, carrier, config);
    } else {
        given.forbid({ "max_bits" }, "this key is for a live codebook, uci.harq");
        if (ue.uci.bits == 0 && !config.has_sr)
            keys.fail(size_key(ue.uci),
                      "the PUCCH has nothing to carry; give bits above 0, payload, harq or sr");
        if (const auto reason = pucch::why_unfit(carrier, resource, { ue.uci.bits, config.has_sr });
            !reason.empty())
            keys.fail(size_key(ue.uci), reason);
        config.sets = { { ue.uci.bits, resource } };
        config.min_bits = ue.uci.bits;
    }
    read_sr_resource(keys, carrier, ue);
}

bool fits_on_pusch(pusch::modulator& modulator,
                   const carrier& carrier,
                   const pusch::config& config,
                   unsigned bits)
{
    const pusch::payload payload{ bit_vector(pusch::geometry(carrier, config).format.tbs),
                                  bit_vector(bits), bit_vector(config.cg_uci_bits()) };
    burst unused;
    return modulator.modulate(0, {}, payload, config.start_symbol, unused);
}

void read_pusch(const section& keys, const carrier& carrier, ue_config& ue)
{
    const pusch::config& config = ue.pusch.emplace(pusch::read_config(keys["pusch"], carrier));
    const bool overlaps = !ue.pucch || (ue.main_resource().start_symbol < config.end_symbol() &&
                                        config.start_symbol < ue.main_resource().start_symbol +
                                                                  ue.main_resource().symbols);
    ue.plan.pusch = { config.period_slots, config.offset_slots, config.repetitions,
                      config.configured_grant, overlaps };
    if (!overlaps || (ue.uci.bits == 0 && !ue.uci.harq))
        return;

    pusch::modulator modulator(carrier, config, ue.rnti);
    if (ue.uci.harq) {
        while (ue.plan.capacity > 0 && !fits_on_pusch(modulator, carrier, config, ue.plan.capacity))
            ue.plan.capacity = ue.plan.capacity * 7 / 8;
    } else if (!fits_on_pusch(modulator, carrier, config, ue.uci.bits)) {
        keys.fail(size_key(ue.uci),
                  fmt::format("{} bits do not fit on the PUSCH; give it more PRBs or symbols, or a "
                              "higher beta offset (TS 38.212 6.3.2.4)",
                              ue.uci.bits));
    }
}

void validate_codebook(const section& keys, const ue_config& ue)
{
    try {
        harq::validate(*ue.uci.harq, ue.plan);
    } catch (const bad_key& error) {
        keys.fail("uci.harq." + error.key(), error.reason());
    }
}

} // namespace

std::vector<std::string> ue_keys()
{
    return { "rnti", "power_db", "pucch", "pucch_sets", "sr_pucch", "pusch", "uci" };
}

ue_config read_ue(const field& value, const carrier& carrier)
{
    const section keys(value, ue_keys());
    ue_config ue;
    ue.rnti = keys["rnti"].integer(0, 65535);
    ue.amplitude = std::sqrt(from_db(keys.number("power_db", -60, 60, 0)));
    if (!keys.has("pucch") && !keys.has("pusch"))
        keys.fail("pucch", "a UE needs pucch, pusch or both");

    if (keys.has("pucch") || keys.has("uci"))
        ue.uci = read_uci({ keys["uci"], { "bits", "payload", "harq", "sr", "dtx_probability" } });
    if (!ue.uci.harq)
        keys.forbid({ "pucch_sets" }, "this key is for a live codebook, uci.harq");
    if (keys.has("pucch")) {
        read_pucch(keys, carrier, ue);
    } else {
        keys.forbid({ "sr_pucch", "pucch_sets" }, "this key needs a pucch");
        if (ue.uci.sr != sr_mode::none)
            keys.fail("uci.sr", "a scheduling request needs a pucch; expected none");
    }
    ue.plan.capacity = ue.pucch ? ue.pucch->max_bits() : max_uci_bits;
    if (keys.has("pusch"))
        read_pusch(keys, carrier, ue);
    if (ue.uci.harq)
        validate_codebook(keys, ue);
    return ue;
}

} // namespace gr::nru
