#include "trial/ue_modulator.h"

namespace gr::nru {
namespace {

/// Leaves room for rounding and for a radio's interpolation filters.
constexpr float highest_peak = 0.95;

using symbol_peaks = std::array<float, symbols_per_slot>;

/// Bounds each symbol's samples by the sum of its elements' magnitudes. For a DFT-spread symbol of
/// unit power that sum is at most their number too.
symbol_peaks peaks_of(const trial_config& trial, const ue_config& ue, channel_kind channel)
{
    symbol_peaks peaks{};
    for (const allocation& where : allocations_of(trial, ue, channel)) {
        const float peak = channel == channel_kind::pusch
                               ? pusch::modulator(trial.carrier, *ue.pusch, ue.rnti).peak_bound()
                               : where.hops[0].subcarriers();
        for (unsigned symbol = where.first_symbol(); symbol < where.end_symbol(); ++symbol)
            peaks[symbol] = std::max(peaks[symbol], ue.amplitude * peak);
    }
    return peaks;
}

} // namespace

ue_modulator::ue_modulator(const trial_config& trial, const ue_config& ue)
    : d_trial(trial), d_ue(ue)
{
    if (ue.pucch)
        d_pucch.emplace(trial.carrier, *ue.pucch);
    if (ue.pusch) {
        d_pusch.emplace(trial.carrier, *ue.pusch, ue.rnti);
        d_payload.transport_block.resize(pusch::geometry(trial.carrier, *ue.pusch).format.tbs);
    }
    if (trial.sends_beacon(ue))
        d_beacon.emplace(trial.carrier, trial.sync.beacon, known_signals(trial));
}

const burst* ue_modulator::modulate(const uplink& sent, channel_kind channel)
{
    const transmission& how = sent.on(channel);
    if (!how.is_sent())
        return nullptr;
    if (channel == channel_kind::pucch) {
        d_pucch->modulate(sent.slot, sent.uci_on(channel), how.rb_set, d_burst);
    } else if (channel == channel_kind::pusch) {
        pusch::fill_transport_block(d_trial.seed, d_ue.rnti, sent.grant.first_slot,
                                    d_payload.transport_block);
        d_payload.harq_ack = sent.uci_on(channel).bits;
        d_payload.cg_uci = pusch::cg_uci_of(*d_ue.pusch, sent.grant);
        d_dropped_codebooks +=
            !d_pusch->modulate(sent.slot, sent.grant, d_payload, how.start_symbol, d_burst);
    } else {
        d_beacon->modulate(sent.slot, d_burst);
    }
    return &d_burst;
}

std::vector<allocation>
allocations_of(const trial_config& trial, const ue_config& ue, channel_kind channel)
{
    std::vector<allocation> all;
    if (channel == channel_kind::pucch && ue.pucch)
        for (const auto& placement : ue.pucch->placements(trial.carrier))
            all.push_back(placement.where);
    if (channel == channel_kind::pusch && ue.pusch)
        all.push_back(pusch::geometry(trial.carrier, *ue.pusch).where(ue.pusch->start_symbol));
    if (channel == channel_kind::beacon && trial.sends_beacon(ue))
        all.push_back(sync::beacon(trial.carrier, trial.sync.beacon, known_signals(trial)).where());
    return all;
}

float element_amplitude(const trial_config& trial)
{
    symbol_peaks sums{};
    for (const auto& ue : trial.ues)
        for (const channel_kind channel : channel_kinds) {
            const symbol_peaks peaks = peaks_of(trial, ue, channel);
            for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
                sums[symbol] += peaks[symbol];
        }
    // A cyclic-prefix extension lies on top of the symbol before.
    const float layers = trial.lbt.cp_extension == 0 ? 1 : 2;
    return std::sqrt(from_db(trial.gain_db)) * highest_peak /
           (layers * *std::max_element(sums.begin(), sums.end()));
}

} // namespace gr::nru
