#include "iq/diagnosis.h"

#include "support/types.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::iq {
namespace {

/// Fewer values than this show nothing reliably.
constexpr std::size_t min_values = 256;

std::vector<float> values_of(std::string_view bytes, const sample_format& format)
{
    std::vector<float> values(2 * (bytes.size() / format.bytes()));
    to_floats(format, bytes.data(), values.size(), values.data());
    return values;
}

/// Digital silence looks the same in most types, and would hide the rest.
std::string without_zeros(std::string_view bytes)
{
    constexpr std::size_t widest_sample = 16;
    std::string rest;
    for (; bytes.size() >= widest_sample; bytes.remove_prefix(widest_sample))
        if (bytes.substr(0, widest_sample).find_first_not_of('\0') != std::string_view::npos)
            rest += bytes.substr(0, widest_sample);
    return rest;
}

/// The distance from a value to the next that the format can store.
double resolution(float value, const sample_format& format)
{
    if (format.is_integer())
        return std::ldexp(1.0, 1 - static_cast<int>(format.bits));
    return std::ldexp(std::abs(value), format.bits == 32 ? -23 : -52);
}

/// The share of their size that the bytes need when coded as Gaussian values of this format.
/// Radio signals are near Gaussian, so the true format gives the least; a wrong one sees noise in
/// the leading bits, and gives about 1.
double coded_share(std::string_view bytes, const sample_format& format)
{
    const std::vector<float> values = values_of(bytes, format);
    double power = 0;
    for (const float value : values)
        power += std::isfinite(value) ? double(value) * value / values.size() : 0;
    const double width = std::sqrt(2 * pi * std::exp(1.0) * power);
    if (width < 1e-15 || width > 1e15)
        return 1;
    double bits = 0;
    for (const float value : values) {
        const bool is_odd_float = !format.is_integer() && !std::isnormal(value);
        bits += is_odd_float ? format.bits : std::log2(1 + width / resolution(value, format));
    }
    return std::min(1.0, bits / (8 * bytes.size()));
}

std::optional<sample_format> likelier_format(std::string_view bytes, const sample_format& stated)
{
    constexpr double margin = 0.02;
    std::optional<sample_format> best;
    double least = coded_share(bytes, stated) - margin;
    for (const char* name :
         { "cf32", "ci16", "ci8", "cu8", "cf64", "ci32", "cf32_be", "ci16_be" }) {
        const sample_format format = parse_format(name, "");
        if (const double share = coded_share(bytes, format); share < least) {
            least = share;
            best = format;
        }
    }
    return best;
}

std::optional<std::string> level_fault(std::vector<float> values, const sample_format& format)
{
    values.erase(std::remove_if(values.begin(), values.end(),
                                [](float value) { return !std::isfinite(value); }),
                 values.end());
    if (values.empty())
        return "No sample is a finite number.";
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    if (*low == *high)
        return "The recording is silent: its samples do not change.";
    if (format.is_integer() && *high - *low <= 4 * resolution(0, format))
        return "The recording is almost silent: it spans only a few integer steps. Raise the "
               "gain, or check the antenna.";

    const double at_limits =
        std::count_if(values.begin(), values.end(), [min = *low, max = *high](float value) {
            return value != 0 && (value == min || value == max);
        });
    const double share = at_limits / (values.size() - std::count(values.begin(), values.end(), 0));
    if (at_limits >= 16 && share >= 0.01)
        return fmt::format("The signal is clipped: {:.0f} % of the values in its loudest part lie "
                           "at the limits. Lower the gain.",
                           100 * share);
    return std::nullopt;
}

} // namespace

std::vector<std::string> diagnose(std::string_view bytes, const sample_format& format)
{
    if (bytes.empty())
        return { "The recording holds no samples." };
    std::vector<std::string> sentences;
    if (const auto fault = level_fault(values_of(bytes, format), format))
        sentences.push_back(*fault);

    const std::string signal = without_zeros(bytes);
    const bool varies = signal.find_first_not_of(signal[0]) != std::string::npos;
    if (signal.size() >= min_values * format.bytes() / 2 && varies)
        if (const auto likelier = likelier_format(signal, format))
            sentences.push_back(fmt::format(
                "The sample type may be wrong: the bytes were read as {}, but look like {}.",
                format.name(), likelier->name()));
    return sentences;
}

} // namespace gr::nru::iq
