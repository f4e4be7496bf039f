#include "trial/random_trial.h"

#include "carrier/interlace.h"
#include "common/draw.h"

namespace gr::nru::test {
namespace {

using nlohmann::json;

/// What one UE may use: two interlaces, or the contiguous PRBs of the whole carrier.
struct room {
    carrier on;
    std::optional<unsigned> first_interlace;
    /// A prefix extension reaches into the symbol before its burst, which must then be free.
    bool allows_two_channels;
};

json draw_carrier(const carrier& carrier, unsigned bandwidth_mhz)
{
    json keys = { { "scs_khz", carrier.scs_khz },
                  { "bandwidth_mhz", bandwidth_mhz },
                  { "cell_id", draw(0, 1007) },
                  { "start_crb", carrier.start_crb } };
    if (one_in(2))
        keys["center_frequency_hz"] = 5'150'000'000 + 5000 * draw(0, 150'000);
    if (one_in(4))
        keys["sample_rate"] = 1.5 * carrier.sample_rate();
    return keys;
}

/// The repetitions lie within one period, which is at most 4.
void draw_occasions(json& keys, unsigned repetitions)
{
    const unsigned period = repetitions + (one_in(2) ? draw(1, 2) : 0);
    keys["period_slots"] = period;
    keys["offset_slots"] = draw(0, period - repetitions);
}

void draw_interlaces(json& keys, const room& room)
{
    const bool is_coded = keys["format"] >= 2;
    const unsigned interlace = *room.first_interlace;
    keys["interlaces"] = { interlace };
    if (!is_coded) {
        keys["cycling_interval"] = one_in(2) ? draw(0, 11) : 5;
    } else if (one_in(3)) {
        keys["interlaces"].push_back(interlace + 1);
    } else if (one_in(2)) {
        const auto length = draw_from<unsigned>({ 2, 4 });
        keys["occ_length"] = length;
        keys["occ_index"] = draw(0, length - 1);
    } else if (keys["symbols"] > 1 && one_in(2)) {
        keys["second_hop_interlace"] = interlace + 1;
    }
    const rb_set_list sets = rb_sets(room.on);
    const unsigned first = draw(0, sets.size() - 1);
    // The middle RB set of 100 MHz leaves one interlace too short for a PUCCH.
    for (unsigned i = 0, count = draw(1, sets.size()); i < count || !keys.contains("rb_sets"); ++i)
        if (const unsigned set = (first + i) % sets.size(); sets[set].count >= 50)
            keys["rb_sets"].push_back(set);
}

void draw_prbs(json& keys, const carrier& carrier)
{
    unsigned prbs = 1;
    if (const unsigned format = keys["format"]; format == 2 || format == 3)
        prbs = draw_from<unsigned>({ 2, 3, 4, 5, 6, 8, 9, 10 });
    keys["prbs"] = prbs;
    keys["starting_prb"] = draw(0, carrier.n_prb - prbs);
    if (keys["symbols"] > 1 && one_in(2))
        keys["second_hop_prb"] = draw(0, carrier.n_prb - prbs);
    if (keys["format"] == 4) {
        keys["occ_length"] = draw_from<unsigned>({ 2, 4 });
        keys["occ_index"] = draw(0, 1);
    }
}

json draw_pucch(const room& room)
{
    const unsigned format = draw(0, room.first_interlace ? 3 : 4);
    const unsigned symbols = format == 0 || format == 2 ? draw(1, 2) : draw(4, 14);
    json keys = { { "format", format },
                  { "symbols", symbols },
                  { "start_symbol", draw(0, 14 - symbols) },
                  { "group_hopping", draw_from<std::string>({ "neither", "enable", "disable" }) },
                  { "hopping_id", draw(0, 1023) } };
    if (room.first_interlace)
        draw_interlaces(keys, room);
    else
        draw_prbs(keys, room.on);
    if (format < 2)
        keys["initial_cyclic_shift"] = draw(0, 11);
    if (format == 1)
        keys["time_domain_occ"] = draw(0, symbols / 4 - 1);
    // At 0.8, TS 38.213 9.2.3 can put 11 bits on 16 coded ones, where two payloads share a
    // codeword.
    if (format >= 2 && one_in(2))
        keys["max_code_rate"] = draw_from<double>(
            { 0.08, 0.15, 0.25, 0.35, 0.45, 0.6, room.first_interlace ? 0.8 : 0.6 });
    if (format >= 3) {
        keys["pi2_bpsk"] = one_in(2);
        keys["additional_dmrs"] = one_in(2);
    }
    draw_occasions(keys, 1);
    return keys;
}

json draw_pusch(const room& room)
{
    const unsigned sets = rb_sets(room.on).size();
    const unsigned first_set = draw(0, sets - 1);
    const unsigned start = one_in(2) ? draw(1, 6) : 0;
    const unsigned repetitions = one_in(4) ? 2 : 1;
    json keys = { { "interlaces", { *room.first_interlace } },
                  { "rb_sets", { first_set } },
                  { "mapping_type", start > 0 || one_in(2) ? "b" : "a" },
                  { "start_symbol", start },
                  { "symbols", draw(7, 14 - start) },
                  { "mcs", draw(0, 22) },
                  { "transform_precoding", one_in(3) },
                  { "dmrs_additional_position", draw(0, 2) },
                  { "repetitions", repetitions } };
    // UCI must leave the data room enough to decode.
    keys["scaling"] = 0.5;
    keys["beta_offsets"] = { draw(0, 3) };
    if (one_in(2))
        keys["interlaces"].push_back(*room.first_interlace + 1);
    if (first_set + 1 < sets && one_in(2))
        keys["rb_sets"].push_back(first_set + 1);
    if (one_in(4))
        keys.update({ { "configured_grant", true }, { "cg_uci_beta_offset", 3 } });
    else
        keys["max_cbgs"] = 2 * draw(0, 4);
    draw_occasions(keys, repetitions);
    return keys;
}

json draw_codebook(const json& ue)
{
    const json& pucch = ue["pucch"];
    const bool holds_type_1 = pucch.contains("interlaces") && !pucch.contains("occ_length") &&
                              !pucch.contains("max_code_rate") && !ue.contains("pusch");
    json keys = { { "codebook", draw_from<std::string>({ holds_type_1 ? "type1" : "type2", "type2",
                                                         "enhanced_type2" }) },
                  { "load", 1 },
                  { "missed_dci", 0 } };
    for (unsigned cells = draw(1, 2); cells > 0; --cells)
        keys["cells"].push_back(
            { { "codewords", draw(1, 2) },
              { "max_cbgs", pucch.contains("interlaces") ? 2 * draw(0, 1) : 0 } });
    return keys;
}

unsigned draw_size(const json& ue)
{
    if (!ue.contains("pucch"))
        return draw(0, 20);
    const json& pucch = ue["pucch"];
    if (pucch["format"] < 2)
        return draw(0, 2);
    // Long enough for the polar code and its two CRCs, where the resource has room.
    const bool is_roomy = pucch.contains("interlaces") && !pucch.contains("occ_length");
    return draw(3, !is_roomy ? 4 : ue.contains("pusch") ? 24 : 100);
}

json draw_ue(const room& room)
{
    json ue = { { "power_db", one_in(4) ? 6 : 0 } };
    const bool has_pusch = room.first_interlace && one_in(3);
    if (has_pusch)
        ue["pusch"] = draw_pusch(room);
    if (!has_pusch || (room.allows_two_channels && one_in(2)))
        ue["pucch"] = draw_pucch(room);

    json& uci = ue["uci"];
    if (ue.contains("pucch") && one_in(4))
        uci["harq"] = draw_codebook(ue);
    else
        uci["bits"] = draw_size(ue);
    if (!ue.contains("pucch"))
        return ue;

    const bool is_bare = uci.value("bits", 1) == 0;
    // With HARQ bits, format 1 signals a request on a second resource.
    const bool uses_format_1 =
        ue["pucch"]["format"] == 1 || (uci.contains("harq") && ue["pucch"]["symbols"] > 2);
    uci["sr"] =
        draw_from<std::string>({ is_bare ? "positive" : "none", "positive", "negative", "random" });
    if (uses_format_1 && !is_bare && uci["sr"] != "none") {
        json& second =
            ue["sr_pucch"] = { { "format", 1 },
                               { "initial_cyclic_shift",
                                 (ue["pucch"].value("initial_cyclic_shift", 0) + 6) % 12 } };
        for (const char* key : { "symbols", "start_symbol", "starting_prb", "second_hop_prb",
                                 "rb_sets", "group_hopping", "hopping_id", "cycling_interval" })
            if (ue["pucch"].contains(key))
                second[key] = ue["pucch"][key];
        if (room.first_interlace)
            second["interlaces"] = { *room.first_interlace };
    }
    return ue;
}

} // namespace

json draw_trial()
{
    const auto scs_khz = draw_from<unsigned>({ 15, 30 });
    const bool is_interlaced = !one_in(3);
    std::vector<unsigned> bandwidths;
    for (const auto& [megahertz, prbs] : channel_bandwidths(scs_khz))
        if (!is_interlaced || megahertz % 20 == 0)
            bandwidths.push_back(megahertz);
    const unsigned bandwidth_mhz = draw_from(bandwidths);
    room room{ make_carrier(scs_khz, bandwidth_mhz), std::nullopt, !one_in(4) };
    room.on.start_crb = one_in(2) ? draw(0, 2199) : 0;

    json trial = { { "seed", draw(0, 1'000'000) },
                   { "carrier", draw_carrier(room.on, bandwidth_mhz) },
                   { "receiver", { { "false_alarm", 1e-6 } } } };
    if (!room.allows_two_channels)
        trial["lbt"] = { { "type", "2a" }, { "cp_extension", draw(1, 3) } };
    const unsigned ues = is_interlaced && room.allows_two_channels ? draw(1, 2) : 1;
    const unsigned offset = draw(0, room.on.interlace_count() - 2 * ues);
    for (unsigned i = 0; i < ues; ++i) {
        if (is_interlaced)
            room.first_interlace = offset + 2 * i;
        trial["ues"].push_back(draw_ue(room));
        trial["ues"].back()["rnti"] = 2 * draw(0, 32767) + i;
    }
    return trial;
}

} // namespace gr::nru::test
