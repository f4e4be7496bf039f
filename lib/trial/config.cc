#include "trial/config.h"

#include "access/timing.h"
#include "carrier/carrier_reader.h"
#include "pusch/dmrs.h"
#include "pusch/geometry.h"
#include "sync/beacon.h"
#include "trial/ue_reader.h"

#include <fmt/format.h>

#include <filesystem>

namespace gr::nru {
namespace {

/// Format 1 fits 84 on each of ten interlaces.
constexpr unsigned max_ues = 1024;

/// An absent section is an empty one, so that its defaults are taken and noted.
document with_all_sections(document text)
{
    if (text.root().type == node::kind::map)
        for (const std::string key : { "channel", "lbt", "sync", "receiver" })
            if (text.root().find(key) == nullptr)
                text.set(key + "={}");
    return text;
}

void read_channel(const field& value, trial_config& trial)
{
    auto known = channel::config_keys();
    known.insert(known.end(), { "interference", "noise_dbm" });
    const section keys(value, known);
    trial.channel = channel::read_config(keys);
    trial.fading_is_given = keys.has("fading");
    if (const auto interferers = keys.find("interference"))
        trial.interference = interference::read_config(*interferers, trial.carrier);
    trial.noise_dbm = keys.number("noise_dbm", -150, 0, trial.noise_dbm);
}

void read_ues(const field& list, trial_config& trial)
{
    for (const auto& item : list.items(1, max_ues)) {
        ue_config ue = read_ue(item, trial.carrier);
        for (const auto& earlier : trial.ues)
            if (earlier.rnti == ue.rnti)
                section(item, ue_keys())
                    .fail("rnti", fmt::format("{} is given twice; each UE needs its own", ue.rnti));
        trial.ues.push_back(std::move(ue));
    }
}

void validate_bursts(const trial_config& trial)
{
    for (const auto& ue : trial.ues) {
        if (ue.pucch)
            for (const auto& [max_bits, resource] : ue.pucch->sets)
                access::validate_burst(trial.lbt, trial.carrier, resource.start_symbol,
                                       resource.start_symbol + resource.symbols);
        if (ue.pusch)
            access::validate_burst(trial.lbt, trial.carrier, ue.pusch->start_symbol,
                                   ue.pusch->end_symbol());
    }
}

std::vector<burst> pilots_of_each_slot(const carrier& carrier, const pusch::config& config)
{
    const pusch::geometry geometry(carrier, config);
    pusch::dmrs_generator generator(carrier, config, geometry.prbs);
    std::vector<burst> slots;
    for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot) {
        burst& pilots = slots.emplace_back(burst{ geometry.where(config.start_symbol), {} });
        pilots.values.resize(pilots.where.resource_elements());
        for (const unsigned symbol : pusch::members(geometry.layouts.front().dmrs_symbols)) {
            const cfloat* values = generator.pilots(slot, symbol);
            for (unsigned k = 0; k < geometry.subcarriers(); k += 2)
                pilots.values[(symbol - config.start_symbol) * geometry.subcarriers() + k] =
                    *values++;
        }
    }
    return slots;
}

} // namespace

const ue_config& trial_config::ue(unsigned rnti) const
{
    std::vector<unsigned> known;
    for (const auto& ue : ues) {
        if (ue.rnti == rnti)
            return ue;
        known.push_back(ue.rnti);
    }
    throw bad_key("rnti", fmt::format("{} is not in the trial; its UEs are {}", rnti,
                                      fmt::join(known, ", ")));
}

trial_config read_trial(const document& text)
{
    const document whole = with_all_sections(text);
    const section keys(field(whole), { "seed", "slots", "carrier", "ues", "channel", "lbt", "sync",
                                       "receiver", "gain_db", "harq_loop" });
    trial_config trial;
    trial.seed = keys.integer("seed", 0, std::numeric_limits<std::int64_t>::max(), trial.seed);
    trial.slots = keys.integer("slots", 1, max_slot, trial.slots);
    trial.carrier = read_carrier(keys["carrier"]);
    read_ues(keys["ues"], trial);
    read_channel(keys["channel"], trial);
    trial.lbt = access::read_config(keys["lbt"], trial.carrier);
    keys.locate_errors([&] { validate_bursts(trial); });
    trial.sync = sync::read_config(keys["sync"], trial.carrier);
    if (trial.sync.mode == sync::mode::beacon) {
        try {
            const sync::beacon placed(trial.carrier, trial.sync.beacon, known_signals(trial));
        } catch (const bad_key& error) {
            keys.fail("sync." + error.key(), error.reason());
        }
    }
    trial.false_alarm = section(keys["receiver"], { "false_alarm" })
                            .number("false_alarm", 1e-9, 0.1, trial.false_alarm);
    trial.gain_db = keys.number("gain_db", -100, 60, 0);
    if (const auto loop = keys.find("harq_loop"))
        trial.closed_loop = loop->choice<bool>({ { "open", false }, { "closed", true } });

    trial.folder = std::filesystem::path(text.name()).parent_path();
    trial.resolved = whole.resolved_json();
    return trial;
}

trial_config read_trial(document text, const std::vector<std::string>& overrides)
{
    for (const auto& assignment : overrides)
        text.set(assignment);
    return read_trial(text);
}

sync::uplink known_signals(const trial_config& trial)
{
    sync::uplink known;
    for (const auto& ue : trial.ues) {
        if (ue.pucch)
            known.pucch.push_back(*ue.pucch);
        if (!ue.pusch)
            continue;
        const auto slots = pilots_of_each_slot(trial.carrier, *ue.pusch);
        const unsigned period = ue.pusch->period_slots;
        for (unsigned repetition = 0; repetition < std::min(ue.pusch->repetitions, period);
             ++repetition)
            known.pusch.push_back(
                { { period, (ue.pusch->offset_slots + repetition) % period }, slots });
    }
    return known;
}

} // namespace gr::nru
