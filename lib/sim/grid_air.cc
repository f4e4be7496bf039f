#include "sim/grid_air.h"

#include "access/timing.h"
#include "channel/noise.h"
#include "sim/wifi_spectrum.h"
#include "support/random.h"
#include "trial/environment.h"
#include "trial/ue_modulator.h"

#include <set>

namespace gr::nru::sim {
namespace {

/// The power at the antenna of a resource element of value 1.
double element_mw(const trial_config& trial)
{
    return std::pow(receive_gain(trial) * element_amplitude(trial), 2) *
           from_db(trial.lbt.full_scale_dbm);
}

/// The share of a symbol that a burst covers.
double share_hit(const carrier& carrier, slot_index slot, unsigned symbol, access::tick_range ticks)
{
    using std::chrono::microseconds;
    const auto from = access::time_of(carrier, slot, symbol);
    const auto to = access::time_of(carrier, slot, symbol + 1);
    const auto shared = std::min<access::nanoseconds>(to, microseconds(ticks.end)) -
                        std::max<access::nanoseconds>(from, microseconds(ticks.first));
    return std::max(0.0, static_cast<double>(shared.count()) / (to - from).count());
}

} // namespace

grid_air::grid_air(const trial_config& trial)
    : d_trial(trial), d_interferers(trial.interference, trial.carrier, trial.seed),
      d_noise_power(trial.channel.snr_db ? from_db(-*trial.channel.snr_db) : 0),
      d_power_per_mw(1 / element_mw(trial)), d_grid(trial.carrier, trial.channel.antennas)
{
    for (const auto& ue : trial.ues)
        d_links.emplace_back(trial.carrier, trial.channel, trial.seed, ue.rnti);
    for (const auto& interferer : trial.interference.interferers)
        for (const unsigned rb_set : interferer.rb_sets)
            if (d_wifi_spectra[rb_set].empty())
                d_wifi_spectra[rb_set] = wifi_spectrum(trial.carrier, rb_set);
    find_used_elements();
    d_noise.resize((d_end_symbol - d_first_symbol) * d_prbs.size() * subcarriers_per_prb);
}

void grid_air::find_used_elements()
{
    std::set<unsigned> prbs;
    for (const auto& ue : d_trial.ues)
        for (const channel_kind channel : channel_kinds)
            for (const allocation& where : allocations_of(d_trial, ue, channel)) {
                const prb_list own = where.prbs();
                prbs.insert(own.begin(), own.end());
                d_first_symbol = std::min(d_first_symbol, where.first_symbol());
                d_end_symbol = std::max(d_end_symbol, where.end_symbol());
            }
    d_prbs.assign(prbs.begin(), prbs.end());
}

void grid_air::draw_noise(std::uint64_t seed, unsigned stream, double power)
{
    std::fill(d_noise.begin(), d_noise.end(), cfloat{});
    channel::add_noise(d_noise.data(), d_noise.size(), power, seed, stream,
                       d_slot * d_noise.size());
}

void grid_air::add_interference(const interference::burst& burst)
{
    random_stream random(d_trial.seed, "grid burst", burst.source, burst.ticks.first);
    const std::vector<float>& spectrum = d_wifi_spectra[burst.rb_set];
    draw_noise(random(), 0, burst.power_mw * d_power_per_mw);
    for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna) {
        const cfloat path = phasor(random.uniform());
        const cfloat* noise = d_noise.data();
        for (unsigned symbol = d_first_symbol; symbol < d_end_symbol; ++symbol) {
            const float share = share_hit(d_trial.carrier, d_slot, symbol, burst.ticks);
            for (const unsigned prb : d_prbs) {
                const cfloat gain = std::sqrt(share * spectrum[prb]) * path;
                cfloat* out = d_grid.symbol(antenna, symbol) + prb * subcarriers_per_prb;
                for (unsigned k = 0; k < subcarriers_per_prb; ++k)
                    out[k] += gain * *noise++;
            }
        }
    }
}

void grid_air::begin(slot_index slot)
{
    d_slot = slot;
    for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna) {
        draw_noise(d_trial.seed, antenna, d_noise_power);
        const cfloat* noise = d_noise.data();
        for (unsigned symbol = d_first_symbol; symbol < d_end_symbol; ++symbol)
            for (const unsigned prb : d_prbs) {
                std::copy_n(noise, subcarriers_per_prb,
                            d_grid.symbol(antenna, symbol) + prb * subcarriers_per_prb);
                noise += subcarriers_per_prb;
            }
    }
    const access::tick_range used = {
        access::tick_at(access::time_of(d_trial.carrier, slot, d_first_symbol)),
        access::tick_from(access::time_of(d_trial.carrier, slot, d_end_symbol))
    };
    for (const interference::burst& burst : d_interferers.bursts_during(used))
        add_interference(burst);
}

void grid_air::add(unsigned ue, const burst& burst)
{
    d_links[ue].add(burst, d_trial.ues[ue].amplitude, d_slot, d_grid);
}

} // namespace gr::nru::sim
