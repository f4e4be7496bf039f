#include "sim/grid_air.h"

#include "carrier/interlace.h"
#include "channel/noise.h"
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

/// A guard band is shared between the RB sets on its two sides.
unsigned nearest_rb_set(const rb_set_list& sets, unsigned prb)
{
    unsigned set = 0;
    while (set + 1 < sets.size() && 2 * prb >= sets[set].end() + sets[set + 1].first)
        ++set;
    return set;
}

} // namespace

grid_air::grid_air(const trial_config& trial)
    : d_trial(trial), d_interferers(trial.interference, trial.carrier, trial.seed),
      d_noise_power(trial.channel.snr_db ? from_db(-*trial.channel.snr_db) : 0),
      d_grid(trial.carrier, trial.channel.antennas)
{
    for (const auto& ue : trial.ues)
        d_links.emplace_back(trial.carrier, trial.channel, trial.seed, ue.rnti);
    const double element = element_mw(trial);
    for (unsigned set = 0; set < rb_sets(trial.carrier).size(); ++set)
        d_power_per_interfering_mw.push_back(
            trial.carrier.scs_hz() / access::band_of(trial.carrier, set).occupied_hz / element);
    find_used_elements();
    d_unit_noise.resize((d_end_symbol - d_first_symbol) * d_prbs.size() * subcarriers_per_prb);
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
    const rb_set_list sets = rb_sets(d_trial.carrier);
    for (const unsigned prb : prbs)
        d_prbs.push_back({ prb, nearest_rb_set(sets, prb) });
}

void grid_air::set_deviations()
{
    for (unsigned set = 0; set < d_power_per_interfering_mw.size(); ++set) {
        const auto milliwatts = d_interferers.symbol_powers(d_slot, set);
        for (unsigned symbol = d_first_symbol; symbol < d_end_symbol; ++symbol)
            d_deviations[set][symbol] =
                std::sqrt(d_noise_power + milliwatts[symbol] * d_power_per_interfering_mw[set]);
    }
}

void grid_air::begin(slot_index slot)
{
    d_slot = slot;
    set_deviations();
    for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna) {
        std::fill(d_unit_noise.begin(), d_unit_noise.end(), cfloat{});
        channel::add_noise(d_unit_noise.data(), d_unit_noise.size(), 1, d_trial.seed, antenna,
                           slot * d_unit_noise.size());
        const cfloat* noise = d_unit_noise.data();
        for (unsigned symbol = d_first_symbol; symbol < d_end_symbol; ++symbol)
            for (const auto& [prb, rb_set] : d_prbs) {
                cfloat* out = d_grid.symbol(antenna, symbol) + prb * subcarriers_per_prb;
                const float deviation = d_deviations[rb_set][symbol];
                for (unsigned k = 0; k < subcarriers_per_prb; ++k)
                    out[k] = deviation * *noise++;
            }
    }
}

void grid_air::add(unsigned ue, const burst& burst)
{
    d_links[ue].add(burst, d_trial.ues[ue].amplitude, d_slot, d_grid);
}

} // namespace gr::nru::sim
