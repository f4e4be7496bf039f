#include <gnuradio/nru/trial.h>

#include "api/burst_item.h"
#include "api/read_options.h"
#include "carrier/interlace.h"
#include "harq/script.h"
#include "support/text.h"
#include "trial/explanation.h"
#include "trial/recording_decoder.h"
#include "trial/synthesiser.h"

#include <gnuradio/logger.h>

namespace gr::nru {
namespace {

static_assert(sizeof(uplink) <= trial::uplink_size);

/// For work that has no link from the gNB back to the UE.
trial_config with_open_loop(trial_config config)
{
    config.closed_loop = false;
    return config;
}

void log_warnings(const std::vector<std::string>& warnings)
{
    for (const auto& warning : warnings)
        gr::logger("nru").warn("{}", warning);
}

} // namespace

struct trial::state {
    std::string text;
    std::vector<std::string> overrides;
    std::string name;
    trial_config config;
};

trial::trial(std::shared_ptr<const state> state) : d_state(std::move(state)) {}

trial trial::load(const std::string& path, const std::vector<std::string>& overrides)
{
    return parse(decode_text(read_file(path, document_limits().bytes), path), overrides, path);
}

trial trial::parse(const std::string& text,
                   const std::vector<std::string>& overrides,
                   const std::string& name)
{
    return trial(std::make_shared<state>(
        state{ text, overrides, name, read_trial(document::parse(text, name), overrides) }));
}

trial trial::with(const std::vector<std::string>& overrides) const
{
    std::vector<std::string> all = d_state->overrides;
    all.insert(all.end(), overrides.begin(), overrides.end());
    return parse(d_state->text, all, d_state->name);
}

const std::string& trial::text() const { return d_state->text; }
const std::vector<std::string>& trial::overrides() const { return d_state->overrides; }
const std::string& trial::name() const { return d_state->name; }
const trial_config& trial::config() const { return d_state->config; }
const std::string& trial::json() const { return config().resolved; }

double trial::sample_rate() const { return config().carrier.sample_rate(); }
std::optional<double> trial::center_frequency() const
{
    return config().carrier.center_frequency_hz;
}
unsigned trial::samples_per_slot() const { return config().carrier.samples_per_slot(); }
unsigned trial::subcarriers() const { return config().carrier.subcarriers(); }
unsigned trial::rb_sets() const { return nru::rb_sets(config().carrier).size(); }
unsigned trial::antennas() const { return config().channel.antennas; }
std::uint64_t trial::slots() const { return config().slots; }
unsigned trial::burst_size() const { return burst_item_size(config()); }

std::vector<unsigned> trial::rntis() const
{
    std::vector<unsigned> all;
    for (const auto& ue : config().ues)
        all.push_back(ue.rnti);
    return all;
}

std::string trial::explain() const
{
    return nru::explain(config(), summarise_channels(config(), default_psd_limit_dbm));
}

std::vector<std::string> trial::check(double psd_limit_dbm) const
{
    std::vector<std::string> lines;
    for (const auto& summary : summarise_channels(config(), psd_limit_dbm))
        lines.push_back(to_json(summary));
    return lines;
}

std::vector<cfloat> trial::grid(std::uint64_t slot) const
{
    const trial_config open = with_open_loop(config());
    synthesiser source(open, slot);
    const cfloat* values = source.next_grid().symbol(0, 0);
    return { values, values + symbols_per_slot * subcarriers() };
}

std::vector<cfloat> trial::waveform(std::uint64_t slots, std::uint64_t first_slot) const
{
    const trial_config open = with_open_loop(config());
    std::vector<cfloat> all;
    all.reserve(std::min<std::uint64_t>(slots, max_slot) * samples_per_slot());
    synthesiser(open, first_slot).write(slots, [&](const cfloat* samples, std::size_t count) {
        all.insert(all.end(), samples, samples + count);
    });
    return all;
}

std::vector<std::string> trial::sent(std::uint64_t slots, std::uint64_t first_slot) const
{
    const trial_config open = with_open_loop(config());
    std::vector<std::string> lines;
    synthesiser source(open, first_slot);
    for (; slots > 0; --slots)
        source.next_grid([&](const std::string& line) { lines.push_back(line); });
    return lines;
}

std::vector<std::string> decode(const trial& trial,
                                const std::string& path,
                                const recording_format& format,
                                std::uint64_t first_slot)
{
    const trial_config open = with_open_loop(trial.config());
    recording_decoder decoder(open, path, read_options_of(format), first_slot);
    std::vector<std::string> lines;
    decoder.run(
        { {}, [&](const occasion_result& result) { lines.push_back(to_json(result)); }, {} });
    log_warnings(decoder.warnings());
    return lines;
}

std::vector<std::string>
replay_harq(const std::string& script, bool explain, const std::string& name)
{
    std::vector<std::string> lines;
    log_warnings(harq::replay_script(harq::parse_script(script, name), explain,
                                     [&](std::string_view line) { lines.emplace_back(line); }));
    return lines;
}

} // namespace gr::nru
