#include "pucch/rx/detector.h"

#include "pucch/rx/offset_estimation.h"

namespace gr::nru::pucch {
namespace {

constexpr double search_share = 0.1;
/// The points of a search overlap; they give noise about this many chances.
constexpr double search_chances = 10;

/// Offsets are counted in turns of phase over a PRB or a hop. A whole turn is the next cyclic
/// shift or cover code, so the search stays within half of one. Half a prefix is 0.42.
constexpr float timing_step = 0.21;
constexpr float frequency_step = 0.25;
/// A smaller error costs under 0.05 dB.
constexpr float negligible_turns = 0.06;
constexpr float surprising_turns = 0.15;
constexpr unsigned max_refinements = 3;

/// The most that uneven noise raises a threshold.
constexpr float max_penalty = 2;

int rank(reception_status status)
{
    return status == reception_status::ok ? 2 : status == reception_status::crc_fail;
}

bool is_sure(float error, float weight) { return error * error * weight > 16; }

std::unique_ptr<evidence> evidence_for(const waveform& waveform)
{
    auto result = std::make_unique<evidence>();
    result->values.resize(waveform.size());
    return result;
}

} // namespace

bool outranks(const evidence& a, const evidence& b)
{
    return std::pair(rank(a.status), a.margin) > std::pair(rank(b.status), b.margin);
}

detector::detector(const carrier& carrier,
                   config::placement placement,
                   unsigned rnti,
                   unsigned antennas)
    : d_carrier(carrier), d_placement(std::move(placement)),
      d_waveform(make_waveform(carrier, d_placement.resource, rnti, d_placement.where)),
      d_demodulator(make_demodulator(*d_waveform, antennas)),
      d_occasion(carrier, d_placement.where, antennas), d_probe(d_occasion),
      d_learnt(d_placement.where.hops[0].prbs, d_placement.where.hops.size() * antennas),
      d_flat(d_learnt), d_prb_hz(subcarriers_per_prb * carrier.scs_hz()),
      d_hop_seconds(d_placement.where.hops.back().symbols * carrier.slot_seconds() /
                    symbols_per_slot),
      d_best(evidence_for(*d_waveform)), d_latest(evidence_for(*d_waveform))
{
}

void detector::attempt(const look& look, offsets assumed, const presence_test& test)
{
    d_latest->assumed = assumed;
    d_latest->margin = 0;
    d_latest->status = reception_status::lost;
    if (!d_occasion.load(look.grid, assumed))
        return;
    d_demodulator->decide(d_occasion, look.slot, look.size, test, look.statistics.mean_snr(),
                          *d_latest);
    if (d_latest->margin > 1 && d_latest->margin < decisive_margin && !d_latest->passed_crc) {
        d_latest->margin /= std::min(d_occasion.unevenness(), max_penalty);
        if (d_latest->margin <= 1)
            d_latest->status = reception_status::dtx;
    }
}

bool detector::keep_if_better()
{
    const bool better = d_latest->status != reception_status::dtx && outranks(*d_latest, *d_best);
    if (better)
        std::swap(d_best, d_latest);
    return better;
}

offsets detector::search(const look& look)
{
    const auto strength_at = [&](offsets assumed) {
        d_occasion.load(look.grid, assumed);
        return d_demodulator->strength(d_occasion, look.slot, look.size);
    };
    offsets best = look.statistics.expected_offsets();
    float strongest = strength_at(best);
    const auto consider = [&](offsets assumed) {
        // The margin keeps rounding from moving an offset that the DM-RS cannot show.
        if (const float strength = strength_at(assumed); strength > 1.001F * strongest) {
            best = assumed;
            strongest = strength;
        }
    };
    for (const int step : { 0, -1, 1, -2, 2 })
        consider({ step * timing_step / d_prb_hz, best.hz });
    if (d_placement.resource.is_long())
        for (const int step : { 0, -1, 1, -2, 2 })
            consider({ best.seconds,
                       step * frequency_step / static_cast<float>(d_carrier.slot_seconds()) });
    return best;
}

void detector::refine(const look& look, const presence_test& test)
{
    for (unsigned round = 0;; ++round) {
        d_measured =
            estimate_offsets(d_carrier, d_best->fit, d_best->assumed, test.noise(d_best->fit));
        const float late = d_measured.value.seconds - d_best->assumed.seconds;
        const float high = d_measured.value.hz - d_best->assumed.hz;
        const bool is_off = (std::abs(late) * d_prb_hz > negligible_turns &&
                             is_sure(late, d_measured.timing_weight)) ||
                            (std::abs(high) * d_hop_seconds > negligible_turns &&
                             is_sure(high, d_measured.frequency_weight));
        if (!is_off || !look.may_refine || round == max_refinements)
            return;
        attempt(look, d_measured.value, test);
        // A better offset may lower the margin: the slopes no longer hide any of the residual.
        if (rank(d_latest->status) < rank(d_best->status))
            return;
        std::swap(d_best, d_latest);
    }
}

void detector::detect(const look& look)
{
    d_learnt.follow(look.statistics);
    const auto test_with = [&](delay_filter& filter, double share) {
        return presence_test{ filter, look.false_alarm * share, look.cancelled_share.value_or(0),
                              look.weakest_power, look.cancelled_share.has_value() };
    };
    const presence_test trusting = test_with(d_learnt, 1 - search_share);
    const presence_test wary = test_with(d_flat, search_share / search_chances);

    d_found_by_search = false;
    attempt(look, look.statistics.expected_offsets(), trusting);
    if (d_latest->status == reception_status::lost) {
        std::swap(d_best, d_latest);
        return;
    }
    const bool is_decided =
        d_latest->status == reception_status::ok && d_latest->margin > decisive_margin;
    const bool whitens = !is_decided && d_occasion.start_whitening(d_latest->fit);
    if (whitens)
        attempt(look, d_latest->assumed, trusting);
    std::swap(d_best, d_latest);

    if (d_best->status != reception_status::ok && look.may_search) {
        const reception_status before = d_best->status;
        attempt(look, search(look), wary);
        d_found_by_search = keep_if_better() && d_best->status != before;
    }
    if (d_best->status != reception_status::dtx)
        refine(look, d_found_by_search ? wary : trusting);

    // Measurements need the antennas as they are, at the offsets of the attempt that was kept.
    d_occasion.stop_whitening();
    if (whitens ||
        (d_best->status != reception_status::dtx && !d_occasion.assumes(d_best->assumed)))
        d_occasion.load(look.grid, d_best->assumed);
    if (whitens)
        d_occasion.fit(d_best->known, d_best->fit);
    d_noise = trusting.noise(d_best->fit);
}

bool detector::is_surprising(const channel_statistics& statistics) const
{
    const offsets expected = statistics.expected_offsets();
    const float late = d_measured.value.seconds - expected.seconds;
    const float high = d_measured.value.hz - expected.hz;
    if (d_found_by_search ||
        (std::abs(late) * d_prb_hz > surprising_turns && is_sure(late, d_measured.timing_weight)) ||
        (std::abs(high) * d_hop_seconds > surprising_turns &&
         is_sure(high, d_measured.frequency_weight)))
        return true;

    // Or most of a clear signal lies at delays where none was expected.
    const channel_fit& fit = d_best->fit;
    const float signal = fit.level_energy / d_noise - fit.values();
    const float caught = d_learnt.score(fit.level) / d_noise - d_learnt.score_of_noise();
    return signal > 2 * fit.values() && caught < 0.45F * d_learnt.best_weight() * signal;
}

measurements detector::conclude(channel_statistics& statistics)
{
    const channel_fit& fit = d_best->fit;
    const prb_list& prbs = d_placement.where.hops[0].prbs;
    const float signal = fit.level_energy - d_noise * fit.values() +
                         fit.trust(fit.across_energy) * fit.across_energy +
                         fit.trust(fit.along_energy) * fit.along_energy;

    measurements result;
    result.snr_db = 10 * std::log10(std::max(signal, d_noise) / (d_noise * fit.elements));
    if (d_measured.frequency_weight > 0)
        result.cfo_hz = d_measured.value.hz;
    else if (d_best->status == reception_status::ok)
        result.cfo_hz = statistics.offset_of_single_symbols([&] {
            return d_occasion.offset_from_leakage(d_best->known, fit) * d_carrier.scs_hz();
        });

    // A false alarm seldom gets this far above the threshold.
    if (d_best->margin > 1.3F)
        statistics.learn(fit, d_noise, prbs, d_measured, is_surprising(statistics));

    // A weak transmission cannot pick the repetition of the fine timing by itself.
    const bool is_precise = d_measured.timing_weight * 100e-9F * 100e-9F > 1;
    const float rough =
        is_precise ? d_measured.value.seconds : statistics.expected_offsets().seconds;
    result.timing_us =
        1e6F * refine_timing(d_carrier, fit, prbs, rough).value_or(d_measured.value.seconds);
    return result;
}

float detector::render_levels(std::optional<float> snr, cfloat* out)
{
    const channel_fit& fit = d_best->fit;
    prb_values& levels = d_latest->fit.level;
    const float kept = snr ? d_learnt.smooth(fit.level, *snr, levels) : 1;
    d_occasion.render(d_best->known, fit, d_best->assumed, { snr ? &levels : &fit.level, 0, 0 },
                      out);
    return kept * fit.values() / (fit.antennas * d_waveform->size());
}

bool detector::render_slopes(const channel_statistics& statistics, cfloat* out)
{
    const channel_fit& fit = d_best->fit;
    const auto factor = [&](float energy, float usual_share) {
        const float expected = std::max(fit.trust(energy) * energy, usual_share * fit.level_energy);
        return energy > 0 && expected > d_noise ? std::sqrt(expected / energy) : 0;
    };
    const occasion::parts slopes{ nullptr, factor(fit.across_energy, statistics.across_share()),
                                  factor(fit.along_energy, statistics.along_share()) };
    if (slopes.across == 0 && slopes.along == 0)
        return false;
    d_occasion.render(d_best->known, fit, d_best->assumed, slopes, out);
    return true;
}

bool detector::stands_above(const grid_view& spill)
{
    // The threshold is about ten times the noise, so this asks ten times the spill. That much is
    // needed because a false detection takes in part of the slopes that cause it.
    d_probe.load(spill, d_best->assumed);
    d_probe.fit(d_best->known, d_latest->fit);
    return d_best->margin > 1 + d_latest->fit.level_energy / d_noise;
}

} // namespace gr::nru::pucch
