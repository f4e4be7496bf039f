#include "trial/recording_sensor.h"

#include "access/energy_detector.h"
#include "access/timing.h"
#include "support/json_object.h"
#include "trial/gnb_receiver.h"

namespace gr::nru {
namespace {

/// Every occasion that the gNB schedules, in time order.
class occasion_queue
{
public:
    explicit occasion_queue(const trial_config& trial) : d_trial(trial)
    {
        for (const auto& ue : trial.ues)
            d_schedules.emplace_back(trial, ue, 0);
    }

    struct entry {
        unsigned ue;
        channel_kind channel;
        access::request request;
    };

    /// The next one, if it lies in a slot that starts before that time.
    const entry* front(double seconds)
    {
        while (d_waiting.empty() && d_slot * d_trial.carrier.slot_seconds() < seconds)
            add_slot();
        return d_waiting.empty() ? nullptr : &d_waiting.begin()->second;
    }

    void pop() { d_waiting.erase(d_waiting.begin()); }

private:
    void add_slot()
    {
        for (unsigned i = 0; i < d_schedules.size(); ++i) {
            const ue_config& ue = d_trial.ues[i];
            const expectation expected = d_schedules[i].expect(d_slot);
            if (expected.pucch_bits)
                add({ i, channel_kind::pucch,
                      pucch_request(ue.pucch->resource_for(*expected.pucch_bits), d_slot) });
            if (expected.grant)
                add({ i, channel_kind::pusch, pusch_request(*ue.pusch, d_slot, *expected.grant) });
        }
        ++d_slot;
    }

    void add(const entry& added) { d_waiting.emplace(added.request.start_symbols.front(), added); }

    const trial_config& d_trial;
    std::vector<gnb_schedule> d_schedules;
    slot_index d_slot = 0;
    std::multimap<unsigned, entry> d_waiting;
};

} // namespace

std::string to_json(const access::busy_interval& interval)
{
    return json_object()
        .add("rb_set", interval.rb_set)
        .add("start_us", interval.start_us)
        .add("end_us", interval.end_us)
        .add("power_dbm", interval.power_dbm, 1)
        .text();
}

recording_sensor::recording_sensor(const trial_config& trial,
                                   const std::string& path,
                                   const iq::read_options& options)
    : d_trial(trial), d_reader(path, options, trial.carrier.sample_rate())
{
    const auto& wanted = trial.carrier.center_frequency_hz;
    const auto& recorded = d_reader.info().frequency_hz;
    if (wanted && recorded && *wanted != *recorded)
        d_tuned.emplace(path, options, trial.carrier);
}

void recording_sensor::sense(const tick_sink& take)
{
    const double rate = d_tuned ? d_trial.carrier.sample_rate() : d_reader.info().rate;
    std::optional<access::energy_detector> detector;
    try {
        detector.emplace(d_trial.carrier, rate, d_trial.lbt);
    } catch (const bad_input& error) {
        throw bad_input(d_reader.name() + ": " + error.what());
    }
    std::vector<access::sensed_tick> ticks;
    iq::sample_index next = 0;
    while (const auto chunk = d_tuned ? d_tuned->read() : d_reader.read()) {
        if ((chunk->first - next) / rate >
            gnb_receiver::max_listed_gap * d_trial.carrier.slot_seconds())
            throw bad_input(fmt::format("{}: has a gap of over {} slots", d_reader.name(),
                                        gnb_receiver::max_listed_gap));
        ticks.clear();
        if (chunk->first > next)
            detector->skip(chunk->first - next, ticks);
        detector->process(chunk->antenna[0], chunk->count, ticks);
        next = chunk->end();
        d_seconds = next / rate;
        take(ticks);
    }
    ticks.clear();
    detector->flush(ticks);
    take(ticks);
}

void recording_sensor::find_busy_intervals(
    const std::function<void(const access::busy_interval&)>& report)
{
    access::busy_interval_merger merger;
    std::vector<access::busy_interval> closed;
    const auto report_closed = [&] {
        std::for_each(closed.begin(), closed.end(), report);
        closed.clear();
    };
    sense([&](const auto& ticks) {
        merger.add(ticks, closed);
        report_closed();
    });
    merger.flush(closed);
    report_closed();
}

void recording_sensor::decide_on_occasions(const gate::listener& report)
{
    const carrier& carrier = d_trial.carrier;
    std::vector<access::channel_access> procedures;
    for (const auto& ue : d_trial.ues)
        procedures.emplace_back(d_trial.lbt, carrier, d_trial.seed, ue.rnti);
    occasion_queue occasions(d_trial);
    access::sensing_history history;

    // Decides on the occasions that end by then.
    const auto decide_until = [&](double seconds, bool is_end) {
        constexpr double rounding = 50e-9;
        for (; const auto* next = occasions.front(seconds); occasions.pop()) {
            const access::request& request = next->request;
            if (1e-9 * access::time_of(carrier, request.slot, request.end_symbol).count() <=
                seconds + rounding) {
                history.fill_until(
                    std::max(history.end(), procedures[next->ue].ticks_needed(request)));
                report({ request.slot, d_trial.ues[next->ue].rnti, next->channel,
                         procedures[next->ue].decide(request, history) });
            } else if (!is_end) {
                return;
            }
        }
    };
    sense([&](const std::vector<access::sensed_tick>& ticks) {
        for (const auto& tick : ticks) {
            // Before a gap is entered, as it may be longer than the history.
            if (tick.index != history.end() || tick.index % 1024 == 0)
                decide_until(1e-6 * tick.index, false);
            history.fill_until(tick.index);
            history.append(tick.state);
        }
    });
    decide_until(d_seconds, true);
}

} // namespace gr::nru
