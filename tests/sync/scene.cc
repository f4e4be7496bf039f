#include "scene.h"

#include "channel/noise.h"
#include "pucch/resource_reader.h"
#include "support/random.h"

#include <volk/volk.h>

namespace gr::nru::sync {
namespace {

/// The UEs' and the beacon's samples, slot by slot.
class transmitter
{
public:
    explicit transmitter(const scene& scene)
        : d_scene(scene), d_ofdm(scene.carrier), d_grid(scene.carrier),
          d_samples(scene.carrier.samples_per_slot())
    {
        for (const auto& ue : scene.uplink.pucch)
            d_modulators.emplace_back(scene.carrier, ue);
        if (scene.config.mode == mode::beacon)
            d_beacon.emplace(scene.carrier, scene.config.beacon, scene.uplink);
    }

    const aligned_vector<cfloat>& modulate(slot_index slot)
    {
        d_grid.clear();
        random_stream random(d_scene.seed, "choices", slot);
        for (unsigned ue = 0; ue < d_modulators.size(); ++ue)
            if (d_scene.sends(ue, slot)) {
                const pucch::uci message = d_scene.message(ue, slot);
                const auto& sets = d_scene.uplink.pucch[ue].sets[0].resource.rb_sets;
                d_modulators[ue].modulate(slot, message, sets[random.below(sets.size())], d_burst);
                map();
            }
        for (const known_pilots& pusch : d_scene.uplink.pusch)
            if (pusch.occasions.holds(slot) && d_scene.is_clear(slot)) {
                d_burst = pusch.slots[d_scene.carrier.slot_in_frame(slot)];
                for (cfloat& value : d_burst.values)
                    value = value == cfloat{} ? phasor(random.uniform()) : value;
                map();
            }
        if (d_beacon && d_beacon->holds(slot) && d_scene.is_clear(slot)) {
            d_beacon->modulate(slot, d_burst);
            map();
        }
        d_ofdm.modulate_slot(d_grid, slot, d_samples.data());
        return d_samples;
    }

private:
    void map()
    {
        map_burst(d_burst.where, d_burst.values.data(), 1, d_grid.symbol(0, 0),
                  d_grid.subcarriers());
    }

    const scene& d_scene;
    std::vector<pucch::modulator> d_modulators;
    std::optional<beacon> d_beacon;
    ofdm_modulator d_ofdm;
    resource_grid d_grid;
    burst d_burst;
    aligned_vector<cfloat> d_samples;
};

constexpr int taps = 16;

/// The signal between two samples, by a windowed sinc.
cfloat interpolate(const cfloat* samples, double position)
{
    constexpr int phases = 512;
    static const auto table = [] {
        aligned_vector<float> weights;
        for (int phase = 0; phase < phases; ++phase)
            for (int tap = 1 - taps / 2; tap <= taps / 2; ++tap) {
                const double x = pi * (tap - 1.0 * phase / phases);
                weights.push_back(x == 0 ? 1 : std::sin(x) / x * std::pow(std::cos(x / taps), 2));
            }
        return weights;
    }();
    const auto step = std::llrint(position * phases);
    cfloat value;
    volk_32fc_32f_dot_prod_32fc_u(&value, samples + step / phases + 1 - taps / 2,
                                  &table[step % phases * taps], taps);
    return value;
}

} // namespace

pucch::config ue_from(const std::string& yaml,
                      const carrier& carrier,
                      unsigned bits,
                      periodicity occasions,
                      bool has_sr)
{
    const auto resource = pucch::read_resource(
        { field(document::parse(yaml, "pucch")), pucch::resource_keys() }, carrier);
    return { 1, { { bits, resource } }, bits, has_sr, {}, occasions };
}

pucch::uci scene::message(unsigned ue, slot_index slot) const
{
    random_stream random(seed, "message", ue, slot);
    pucch::uci result{ bit_vector(uplink.pucch[ue].min_bits),
                       uplink.pucch[ue].has_sr && random.chance(0.5) };
    random.fill_bits(result.bits);
    return result;
}

bool scene::sends(unsigned ue, slot_index slot) const
{
    return uplink.pucch[ue].occasions.holds(slot) && is_clear(slot) &&
           (uplink.pucch[ue].min_bits > 0 || message(ue, slot).sr);
}

void scene::record(const std::function<void(const iq::chunk&)>& consume) const
{
    const unsigned length = carrier.samples_per_slot();
    auto slot = static_cast<slot_index>(start);
    channel::config noiseless = channel;
    noiseless.snr_db.reset();
    channel::sample_channel fading(carrier, noiseless, seed, { 0 }, 1, slot);
    transmitter transmitter(*this);

    // `faded` begins `dropped` samples after the first slot's start.
    std::vector<aligned_vector<cfloat>> faded(channel.antennas, aligned_vector<cfloat>(taps));
    std::int64_t dropped = -taps;
    const auto fade_slot = [&] {
        const aligned_vector<cfloat>& sent = transmitter.modulate(slot++);
        for (std::size_t taken = 0; taken < length;) {
            const cfloat* input = sent.data() + taken;
            taken += fading.push(&input, length - taken);
            std::array<cfloat*, max_antennas> ends{};
            const std::size_t size = faded[0].size();
            for (unsigned antenna = 0; antenna < faded.size(); ++antenna) {
                faded[antenna].resize(size + fading.pending());
                ends[antenna] = faded[antenna].data() + size;
            }
            const std::size_t pulled = fading.pull(ends.data(), fading.pending());
            for (auto& samples : faded)
                samples.resize(size + pulled);
        }
    };
    const auto position = [&](std::int64_t index) {
        return (start - std::floor(start)) * length + index / (1 + 1e-6 * clock_ppm) - dropped;
    };

    std::vector<aligned_vector<cfloat>> out(channel.antennas, aligned_vector<cfloat>(length));
    const std::int64_t total = std::llround(slots * length * (1 + 1e-6 * clock_ppm));
    const double turns = cfo_hz / carrier.sample_rate();
    const std::complex<double> step = std::polar(1.0, 2 * pi * turns);
    for (std::int64_t first = 0; first < total; first += length) {
        iq::chunk chunk{
            iq::sample_index(first), std::min<std::size_t>(length, total - first), {}, {}
        };
        while (faded[0].size() < position(first + length) + taps)
            fade_slot();
        const auto used = static_cast<std::int64_t>(position(first + length)) - taps;
        for (unsigned antenna = 0; antenna < out.size(); ++antenna) {
            std::complex<double> turn = phasor(turns * first);
            for (unsigned i = 0; i < chunk.count; ++i, turn *= step)
                out[antenna][i] =
                    interpolate(faded[antenna].data(), position(first + i)) * cfloat(turn) + dc;
            if (channel.snr_db)
                channel::add_noise(out[antenna].data(), chunk.count,
                                   carrier.fft_size * from_db(-*channel.snr_db), seed, antenna,
                                   first);
            faded[antenna].erase(faded[antenna].begin(), faded[antenna].begin() + used);
            chunk.antenna[antenna] = out[antenna].data();
        }
        dropped += used;
        consume(chunk);
    }
}

std::pair<slot_index, double> scene::locate(double index) const
{
    const double slot = start + index / (1 + 1e-6 * clock_ppm) / carrier.samples_per_slot();
    return { std::llround(slot), (slot - std::round(slot)) * carrier.slot_seconds() };
}

scene harsh_scene(unsigned scs_khz, unsigned bandwidth_mhz)
{
    scene result;
    result.carrier = make_carrier(scs_khz, bandwidth_mhz);
    result.carrier.center_frequency_hz = 5180.015e6;
    result.channel.snr_db = 10;
    result.cfo_hz = -30e3;
    result.clock_ppm = 25;
    result.dc = 11;
    result.start = 127.4;
    result.slots = 2.5 * result.carrier.slots_per_frame();
    return result;
}

scored_receiver::scored_receiver(const scene& scene)
    : sync(scene.carrier, scene.config, scene.channel.antennas, scene.uplink, scene.start),
      d_scene(scene), d_demodulator(scene.carrier), d_grid(scene.carrier, scene.channel.antennas),
      d_receiver(scene.carrier, scene.uplink.pucch, scene.channel.antennas, 0.01)
{
}

void scored_receiver::push(const iq::chunk& chunk)
{
    d_end = chunk.end();
    sync.push(chunk);
    drain();
}

void scored_receiver::finish()
{
    sync.finish();
    drain();
}

void scored_receiver::drain()
{
    while (const received_slot* slot = sync.pull()) {
        slots.push_back(*slot);
        last_latency = d_end - slot->start - d_scene.carrier.samples_per_slot();
        decode(*slot);
    }
    for (const event& event : sync.take_events())
        events.push_back(event);
}

void scored_receiver::decode(const received_slot& slot)
{
    std::vector<pucch::result> results(d_scene.uplink.pucch.size());
    std::vector<pucch::receiver::request> requests;
    for (unsigned ue = 0; ue < results.size(); ++ue) {
        const pucch::config& config = d_scene.uplink.pucch[ue];
        const pucch::resource& resource = config.sets[0].resource;
        if (config.occasions.holds(slot.number) && resource.start_symbol >= slot.first_symbol &&
            resource.start_symbol + resource.symbols <= slot.end_symbol)
            requests.push_back({ ue, config.min_bits, &results[ue] });
    }
    if (requests.empty())
        return;
    for (unsigned antenna = 0; antenna < d_grid.antennas(); ++antenna)
        d_demodulator.demodulate_slot(slot.antenna[antenna], slot.number, d_grid, antenna,
                                      slot.timing);
    d_receiver.receive(d_grid.view(), slot.number, requests);

    // Only a beacon tells the frame.
    const slot_index truth = d_scene.locate(slot.start).first;
    const auto difference = static_cast<std::int64_t>(truth - slot.number);
    const bool is_named = d_scene.config.mode == mode::beacon
                              ? difference == 0
                              : difference % d_scene.carrier.slots_per_frame() == 0;
    for (const auto& request : requests)
        d_is_right[{ truth, request.ue }] =
            is_named && request.result->status == reception_status::ok &&
            request.result->message == d_scene.message(request.ue, truth);
}

unsigned scored_receiver::count(slot_index first, slot_index end, bool only_missed) const
{
    const double from = d_scene.start - 1e-9;
    const double to = d_scene.start + d_scene.slots + 1e-9;
    const double length = d_scene.carrier.samples_per_slot();
    unsigned total = 0;
    for (auto slot = std::max<slot_index>(first, d_scene.start); slot < to && slot < end; ++slot)
        for (unsigned ue = 0; ue < d_scene.uplink.pucch.size(); ++ue) {
            const pucch::resource& resource = d_scene.uplink.pucch[ue].sets[0].resource;
            const auto edge = [&](unsigned symbols) {
                return slot +
                       d_scene.carrier.symbol_start(resource.start_symbol + symbols) / length;
            };
            const auto found = d_is_right.find({ slot, ue });
            const bool is_right = found != d_is_right.end() && found->second;
            total += d_scene.sends(ue, slot) && edge(0) >= from && edge(resource.symbols) <= to &&
                     !(only_missed && is_right);
        }
    return total;
}

unsigned scored_receiver::sent(slot_index first, slot_index end) const
{
    return count(first, end, false);
}

unsigned scored_receiver::missed(slot_index first, slot_index end) const
{
    return count(first, end, true);
}

std::unique_ptr<scored_receiver> receive(const scene& scene)
{
    auto receiver = std::make_unique<scored_receiver>(scene);
    scene.record([&](const iq::chunk& chunk) { receiver->push(chunk); });
    receiver->finish();
    return receiver;
}

} // namespace gr::nru::sync
