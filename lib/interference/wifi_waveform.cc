#include "interference/wifi_waveform.h"

#include "support/vector_math.h"

#include <algorithm>
#include <array>

namespace gr::nru::interference {
namespace {

constexpr double spacing_hz = 312.5e3;
constexpr double fade_seconds = 0.8e-6;
constexpr double symbol_seconds = 1e-6 * wifi_waveform::symbol_us;
constexpr double training_seconds = 1e-6 * wifi_waveform::preamble_us / 2;
constexpr unsigned stock_size = 64;

/// Signs on subcarriers -26 to 26. The training fields are those of IEEE 802.11's OFDM PHY.
constexpr int edge_subcarrier = 26;
constexpr std::string_view short_training = "00+000-000+000-000-000+0000000-000-000+000+000+000+00";
constexpr std::string_view long_training = "++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++";

using spectrum = std::array<cfloat, 2 * edge_subcarrier + 1>;

spectrum spectrum_of(std::string_view signs)
{
    spectrum values{};
    for (unsigned k = 0; k < values.size(); ++k)
        values[k] = signs.at(k) == '0' ? 0 : signs[k] == '+' ? 1 : -1;
    return values;
}

/// A raised cosine from 0 to 1 around time 0.
double fade_in(double time)
{
    return 0.5 + 0.5 * std::sin(pi * std::clamp(time / fade_seconds, -0.5, 0.5));
}

/// One field of a burst: every subcarrier's tone under the field's fades.
class field_renderer
{
public:
    /// Times count from sample `lead`. The subcarriers are in phase at the end of the guard.
    struct timing {
        double start;
        double guard;
        double duration;
    };

    field_renderer(double center_hz, double sample_rate, unsigned lead, timing field)
        : d_length(std::ceil((field.start + field.duration) * sample_rate) + 2 * lead)
    {
        for (int k = -edge_subcarrier; k <= edge_subcarrier; ++k) {
            auto& tone = d_tones.emplace_back(d_length);
            if (std::abs(center_hz + k * spacing_hz) >= sample_rate / 2)
                continue;
            for (unsigned n = 0; n < d_length; ++n) {
                const double time = (static_cast<double>(n) - lead) / sample_rate;
                const double inside = time - field.start;
                const auto fades =
                    static_cast<float>(fade_in(inside) * fade_in(field.duration - inside));
                if (fades > 0)
                    tone[n] =
                        fades * phasor(center_hz * time + k * spacing_hz * (inside - field.guard));
            }
        }
        // The two fades lose a quarter of one fade's time.
        d_power = 1 - fade_seconds / 4 / field.duration;
    }

    void add(const spectrum& values, aligned_vector<cfloat>& out) const
    {
        out.resize(std::max<std::size_t>(out.size(), d_length));
        const float gain = 1 / std::sqrt(d_power * energy(values.data(), values.size()));
        for (unsigned k = 0; k < values.size(); ++k)
            add_scaled(d_tones[k].data(), gain * values[k], d_length, out.data());
    }

private:
    unsigned d_length;
    float d_power;
    std::vector<aligned_vector<cfloat>> d_tones;
};

} // namespace

wifi_waveform::wifi_waveform(double center_hz, double sample_rate, random_stream random)
    : d_lead(std::ceil(fade_seconds / 2 * sample_rate)), d_symbols(stock_size)
{
    field_renderer(center_hz, sample_rate, d_lead, { 0, 0, training_seconds })
        .add(spectrum_of(short_training), d_preamble);
    field_renderer(center_hz, sample_rate, d_lead, { training_seconds, 1.6e-6, training_seconds })
        .add(spectrum_of(long_training), d_preamble);

    const field_renderer data(center_hz, sample_rate, d_lead, { 0, 0.8e-6, symbol_seconds });
    for (auto& samples : d_symbols) {
        spectrum values = spectrum_of(long_training);
        for (cfloat& value : values)
            value *= phasor(0.125 + 0.25 * random.below(4));
        data.add(values, samples);
    }
}

} // namespace gr::nru::interference
