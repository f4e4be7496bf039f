#include "interruption.h"
#include "radio/live_run.h"
#include "trial_arguments.h"
#include "usrp.h"

#include <thread>

namespace gr::nru::app {
namespace {

using radio::role;

const choices<role> role_names = { { "ue", role::ue },
                                   { "gnb", role::gnb },
                                   { "both", role::both } };

constexpr unsigned default_lead_us = 5000;
/// A receiver's first samples are poor, until its DC correction has settled.
constexpr double settling_seconds = 0.02;

template <typename Target>
value_reader number_into(Target& target, double min, double max, double unit = 1)
{
    return
        [&target, min, max, unit](const field& value) { target = unit * value.number(min, max); };
}

/// Throws once a radio that should be streaming has delivered nothing for some of its own seconds.
class stall_watch
{
public:
    void check(const usrp& radio, std::optional<std::uint64_t> samples)
    {
        if (!samples)
            return;
        const double now = radio.time();
        if (std::exchange(d_samples, samples) != samples)
            d_since = now;
        else if (now > d_since + 5)
            throw std::runtime_error("no samples have come from the radio for 5 s");
    }

private:
    std::optional<std::uint64_t> d_samples;
    double d_since = 0;
};

class ota_command : public command
{
public:
    std::string name() const override { return "ota"; }
    std::string summary() const override { return "Run a trial on USRPs"; }

    std::vector<argument> arguments() override
    {
        std::vector<argument> own = radio_arguments();
        const std::vector<argument> more = run_arguments();
        own.insert(own.end(), more.begin(), more.end());
        own = d_folder.and_then(own);
        own.back().help = "Replace an earlier recording, and earlier results in that folder";
        return d_trial.and_then(own);
    }

    exit_status run() override
    {
        const trial trial = live_trial();
        check_radio(trial.config());
        check_plan(trial.config());

        const auto opened = usrp::open(d_radio, trial.config().carrier);
        usrp& radio = *opened;
        fmt::print(stderr, "{}", radio.describe());
        plan_start(radio, trial.config());
        radio.receive_from(d_plan.start_time.value_or(run_up_seconds()) - settling_seconds);

        std::optional<result_folder> folder;
        if (!d_folder.path.empty())
            folder.emplace(d_folder.path, "ota", &trial.config(), d_folder.force,
                           json_object()
                               .add("role", role_names[static_cast<int>(d_plan.role)].first)
                               .add("args", d_radio.arguments)
                               .add("emulated", d_radio.is_emulated())
                               .add("radio", radio.describe()));
        radio::live_run live(trial, d_plan, radio.source(), radio.sink(),
                             folder ? &*folder : nullptr, [](const std::string& line) {
                                 print_line(line);
                                 std::fflush(stdout);
                             });
        catch_interruptions();
        await_start(radio);
        return is_interrupted() ? failed : conduct(live, radio);
    }

private:
    std::vector<argument> radio_arguments()
    {
        return {
            required(
                option("--role", "ROLE", "ue, gnb, or both on one radio",
                       [this](const field& value) { d_plan.role = value.choice(role_names); })),
            option("--args", "UHD_ARGS", "Which radio, such as serial=31F2A0C or addr=192.168.40.2",
                   text_into(d_radio.arguments)),
            flag("--dry-run", "Use the emulated USRP instead; nothing is radiated", d_is_dry),
            option("--frequency", "HZ", "Sets carrier.center_frequency_hz, which has no default",
                   [this](const field& value) {
                       d_trial.assignments.push_back(fmt::format("carrier.center_frequency_hz={}",
                                                                 value.frequency(1e6, 100e9)));
                   }),
            option("--tx-gain", "DB", "The transmit gain, which has no default",
                   number_into(d_radio.tx_gain_db, -200, 200)),
            option("--rx-gain", "DB", "The receive gain [the middle of its range]",
                   number_into(d_radio.rx_gain_db, -200, 200)),
            option("--tx-antenna", "PORT", "Such as TX/RX [the radio's default]",
                   text_into(d_radio.tx_antenna)),
            option("--rx-antenna", "PORT", "Such as RX2 [the radio's default]",
                   text_into(d_radio.rx_antenna)),
            option("--antennas", "N", "Receive channels; LBT listens on the first [1]",
                   integer_into(d_plan.antennas, 1, max_antennas)),
            option("--lo-offset", "HZ", "Moves the LO, and its leakage, off the centre [0]",
                   [this](const field& value) {
                       d_radio.lo_offset_hz = value.frequency(-250e6, 250e6);
                   }),
            option("--master-clock", "HZ",
                   "The master clock [what the radio needs for the carrier]",
                   [this](const field& value) {
                       d_radio.master_clock_hz = value.frequency(1e6, 10e9);
                   }),
            option("--clock-source", "SOURCE", "internal, external or gpsdo [the radio's default]",
                   text_into(d_radio.clock_source)),
            option("--time-source", "SOURCE", "internal, external or gpsdo [the radio's default]",
                   text_into(d_radio.time_source)),
        };
    }

    std::vector<argument> run_arguments()
    {
        return {
            option("--slots", "N", "How many slots [the trial's]",
                   [this](const field& value) {
                       d_trial.assignments.push_back(
                           fmt::format("slots={}", value.integer(1, max_slot)));
                   }),
            { argument::kind::repeated, "--rnti", "RNTI",
              "A UE that this radio sends, with --role ue [all]",
              [this](const field& value) { d_plan.rntis.push_back(value.integer(1, 65535)); } },
            option("--sync", "MODE", "aligned, blind or beacon [the trial's, or aligned]",
                   [this](const field& value) {
                       d_insists_on_aligned =
                           value.choice(sync::mode_names()) == sync::mode::aligned;
                       d_trial.assignments.push_back("sync.mode=" + value.text());
                   }),
            option("--start-time", "SECONDS",
                   "The Unix time of slot 0, for radios that share a time source",
                   integer_into(d_unix_start, 0, 9'999'999'999)),
            option("--delay-us", "US",
                   "How late the slots arrive, mostly through the radios' filters [0]",
                   number_into(d_plan.delay_seconds, -1000, 1000, 1e-6)),
            option("--wait", "SECONDS", "How long a gNB without a start time waits for the UE [30]",
                   number_into(d_plan.wait_seconds, 0, 1e6)),
            option("--record", "FILE", "Record what the radio receives, as SigMF",
                   text_into(d_plan.recording)),
        };
    }

    /// The trial with what a radio cannot do changed, and each change announced.
    trial live_trial() const
    {
        trial live = trial::load(d_trial.path, d_trial.assignments);
        if (live.config().is_closed_loop()) {
            warn("harq_loop: closed needs a simulation; this command runs an open loop");
            live = live.with({ "harq_loop=open" });
        }
        if (d_plan.senses(live.config()) && live.config().lbt.lead.count() == 0) {
            warn(fmt::format("a host cannot decide at once, so lbt.lead_us is taken as {}",
                             default_lead_us));
            live = live.with({ fmt::format("lbt.lead_us={}", default_lead_us) });
        }
        if (d_plan.role == role::gnb && !d_unix_start &&
            live.config().sync.mode == sync::mode::aligned) {
            if (d_insists_on_aligned)
                throw bad_key(
                    "--sync",
                    "aligned needs --start-time on a gNB by itself; or choose blind or beacon");
            warn("without --start-time a gNB cannot be aligned, so it synchronises blindly");
            live = live.with({ "sync.mode=blind" });
        }
        return live;
    }

    void check_radio(const trial_config& trial)
    {
        if (d_is_dry && !d_radio.is_emulated())
            d_radio.arguments = "type=nru_emulated";
        if (!d_radio.names_a_radio())
            throw bad_key(
                "--args",
                "must name a radio, such as serial=31F2A0C; --dry-run takes an emulated one");
        if (!trial.carrier.center_frequency_hz)
            throw bad_input("no frequency is given; set carrier.center_frequency_hz in the trial, "
                            "or give --frequency");
        if (d_plan.transmits() && !d_radio.tx_gain_db)
            throw bad_key("--tx-gain",
                          "is required; nothing is transmitted without an explicit gain");
        if (d_unix_start && !d_radio.has_shared_time())
            throw bad_key("--start-time", "needs --time-source external or gpsdo");
        if (!d_plan.transmits())
            d_radio.tx_gain_db.reset();
        d_radio.rx_channels = d_plan.receives(trial) ? d_plan.antennas : 0;
    }

    void check_plan(const trial_config& trial)
    {
        if (!d_plan.rntis.empty() && d_plan.role != role::ue)
            throw bad_key("--rnti", "needs --role ue");
        for (const unsigned rnti : d_plan.rntis)
            trial.ue(rnti);
        if (d_plan.role == role::ue && d_plan.antennas > 1 && d_plan.recording.empty())
            throw bad_key("--antennas", "a UE listens on one; more need --record");
        if (d_plan.recording == "-")
            throw bad_key("--record", "\"-\" is not allowed; standard output carries the results");
        d_plan.overwrite = d_folder.force;
        if (!d_plan.recording.empty())
            for (const char* ending : { "", ".sigmf-data" })
                refuse_to_replace(d_plan.recording + ending, d_plan.overwrite);

        if (d_plan.senses(trial))
            warn("live LBT acts on old sensing and detects no radar: it is not regulatory "
                 "compliance");
        if (d_plan.decodes() && trial.sync.mode == sync::mode::blind)
            warn("blind synchronisation does not give the frame, so there is no scoreboard; --sync "
                 "beacon does");
        else if (d_plan.role == role::gnb && trial.lbt.type != access::access_type::none)
            warn(
                "a gNB by itself cannot know which bursts LBT withheld, and scores them as missed");
    }

    /// How long the streams get to start. The emulated radio waits for its host.
    double run_up_seconds() const { return d_radio.is_emulated() ? 0.125 : 1; }

    void plan_start(usrp& radio, const trial_config& trial)
    {
        if (!d_unix_start) {
            if (d_plan.transmits())
                d_plan.start_time = run_up_seconds();
            return;
        }
        d_plan.start_time = *d_unix_start - radio.reset_time_on_pulse();
        if (const double left = *d_plan.start_time - radio.time(); left < run_up_seconds())
            throw bad_key("--start-time",
                          fmt::format("{} is {:.1f} s from now, which is too early; allow for the "
                                      "time that the radio takes to open",
                                      *d_unix_start, left));
        if (trial.sync.mode == sync::mode::aligned && d_plan.role == role::gnb &&
            (d_radio.clock_source.empty() || d_radio.clock_source == "internal"))
            warn("aligned radios drift apart unless they share a --clock-source too");
    }

    void await_start(usrp& radio) const
    {
        if (!d_unix_start) {
            radio.reset_time();
            return;
        }
        fmt::print(stderr, "slot 0 opens in {:.1f} s\n", *d_plan.start_time - radio.time());
        while (!is_interrupted() && radio.time() < *d_plan.start_time - run_up_seconds())
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }

    exit_status conduct(radio::live_run& live, const usrp& radio) const
    {
        fmt::print(stderr, "{}\n", d_plan.transmits() ? "transmitting" : "listening");
        const auto report = [&] { fmt::print(stderr, "{}", live.outcome().report()); };
        try {
            stall_watch watch;
            live.run([&] {
                watch.check(radio, live.samples_so_far());
                return !is_interrupted();
            });
        } catch (const std::exception&) {
            report();
            throw;
        }
        report();
        if (is_interrupted())
            fmt::print(stderr, "interrupted\n");
        else if (d_plan.decodes() && !live.outcome().has_results())
            throw std::runtime_error(
                "no occasion of the trial was received; check the frequency, the gains, and that "
                "both ends have the same trial, --sync and --slots");
        return is_interrupted() ? failed : done;
    }

    trial_arguments d_trial;
    folder_arguments d_folder;
    usrp_settings d_radio;
    radio::run_plan d_plan;
    std::optional<std::int64_t> d_unix_start;
    bool d_is_dry = false;
    bool d_insists_on_aligned = false;
};

const registered<ota_command> registration;

} // namespace
} // namespace gr::nru::app
