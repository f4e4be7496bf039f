#include "iq/sigmf_metadata.h"

#include "iq/container.h"
#include "iq/sigmf_json.h"
#include "support/field.h"
#include "support/text.h"

#include <fmt/core.h>

#include <cmath>
#include <ctime>

namespace gr::nru::iq {
namespace {

using nlohmann::json;

constexpr std::size_t max_captures = 1'000'000;

/// A core:datetime that is less exact than this, in seconds, cannot keep the symbol timing.
constexpr double exact_enough = 1e-6;

struct datetime {
    std::time_t seconds = 0;
    double fraction = 0;
    /// The worth of the last digit.
    double resolution = 1;
};

/// Nothing if the text is not like 2026-01-31T12:00:00.25Z.
std::optional<datetime> parse_datetime(const std::string& text)
{
    std::tm fields{};
    const char* rest = strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S", &fields);
    if (rest == nullptr)
        return std::nullopt;
    datetime result{ timegm(&fields) };
    if (*rest == '.')
        for (++rest; *rest >= '0' && *rest <= '9'; ++rest) {
            result.resolution /= 10;
            result.fraction += (*rest - '0') * result.resolution;
        }
    return result;
}

/// An object of the metadata. Its values may be written as in a trial, such as "5180 MHz".
class members
{
public:
    members(const json& object, std::string place) : d_object(object), d_place(std::move(place)) {}

    std::string place_of(const std::string& key) const { return d_place + "." + key; }

    std::optional<std::string> text(const std::string& key) const
    {
        const json* value = find_member(d_object, key);
        if (value == nullptr)
            return std::nullopt;
        return value->is_string() ? value->get<std::string>() : value->dump();
    }

    std::optional<std::uint64_t>
    count(const std::string& key, std::int64_t min = 0, std::int64_t max = max_sample_index) const
    {
        return read(key, [&](const field& value) { return value.integer(min, max); });
    }

    std::optional<double> frequency(const std::string& key, double min, double max) const
    {
        // A plain number keeps every digit: a rate such as 100e6 / 3 must hold for hours.
        const json* value = find_member(d_object, key);
        if (value != nullptr && value->is_number() && *value >= min && *value <= max)
            return value->get<double>();
        return read(key, [&](const field& given) { return given.frequency(min, max); });
    }

    bool flag(const std::string& key) const
    {
        return read(key, [](const field& value) { return value.flag(); }).value_or(false);
    }

private:
    template <typename Accessor>
    std::optional<std::invoke_result_t<Accessor, field>> read(const std::string& key,
                                                              Accessor accessor) const
    {
        const auto given = text(key);
        if (!given)
            return std::nullopt;
        return accessor(field(document::scalar(*given, place_of(key))));
    }

    const json& d_object;
    std::string d_place;
};

class metadata_builder
{
public:
    explicit metadata_builder(std::string name) : d_name(std::move(name)) {}

    list_handlers handlers()
    {
        return { [this](const json& capture) { add_capture(capture); },
                 [this](const json& annotation) {
                     const auto [start, count] = span_of(annotation);
                     d_annotated_end = std::max(d_annotated_end, start + count);
                 } };
    }

    sigmf_metadata finish(const json& root)
    {
        const json* object = find_member(root, "global");
        if (object == nullptr || !object->is_object())
            throw bad_input(d_name + ": is not SigMF metadata: it has no \"global\" object");
        for (const char* list : { "captures", "annotations" })
            if (const json* value = find_member(root, list); value && !value->is_array())
                throw bad_input(fmt::format("{}: \"{}\" must be a list", d_name, list));

        const members global(*object, d_name + ": global");
        read_global(global);
        find_gaps_by_datetime();
        place_captures(global.count("core:offset").value_or(0));
        claim(global.count("nru:sample_count").value_or(0));
        claim(d_annotated_end - std::min(d_annotated_end, d_result.offset));
        return std::move(d_result);
    }

private:
    struct listed_capture {
        std::uint64_t start;
        std::optional<std::uint64_t> global_index;
        std::uint64_t header_bytes;
        std::optional<double> frequency_hz;
        std::optional<datetime> time;
    };

    void add_capture(const json& object)
    {
        const std::string place = fmt::format("{}: captures[{}]", d_name, d_listed.size());
        if (d_listed.size() == max_captures)
            throw bad_input(fmt::format("{}: the limit is {} captures", place, max_captures));
        const members capture(object, place);
        const auto start = capture.count("core:sample_start");
        if (!object.is_object() || (!start && !d_listed.empty()))
            throw bad_input(place + ": expected an object with core:sample_start");
        if (!d_listed.empty() && start < d_listed.back().start)
            throw bad_input(place + ": captures must be in the order of core:sample_start");
        auto frequency = capture.frequency("core:frequency", -1e12, 1e12);
        if (frequency == 0.0) // as tools write for "unknown"
            frequency.reset();
        d_listed.push_back({ start.value_or(0), capture.count("core:global_index"),
                             capture.count("core:header_bytes").value_or(0), frequency,
                             parse_datetime(capture.text("core:datetime").value_or("")) });
    }

    void read_global(const members& global)
    {
        const auto datatype = global.text("core:datatype");
        if (!datatype)
            throw bad_input(global.place_of("core:datatype") + ": this key is required");
        if (global.flag("core:metadata_only"))
            throw bad_input(global.place_of("core:metadata_only") + ": there are no samples");
        d_result.format = parse_format(*datatype, global.place_of("core:datatype"));
        d_result.rate = global.frequency("core:sample_rate", min_rate, max_rate);
        d_result.antennas = global.count("core:num_channels", 1, max_antennas);
        d_result.trailing_bytes = global.count("core:trailing_bytes").value_or(0);
        const auto dataset = global.text("core:dataset");
        if (dataset && (dataset->empty() || dataset->find('/') != std::string::npos))
            throw bad_input(fmt::format("{}: \"{}\" is not allowed; expected the name of a file "
                                        "beside the metadata",
                                        global.place_of("core:dataset"), excerpt(*dataset)));
        d_result.dataset = dataset;
    }

    /// Some recorders mark an overflow only by the time of the next capture. That capture is given
    /// the core:global_index that its time implies.
    void find_gaps_by_datetime()
    {
        const auto has_index = [](const listed_capture& c) { return c.global_index.has_value(); };
        if (!d_result.rate || d_listed.empty() || !d_listed[0].time ||
            std::any_of(d_listed.begin(), d_listed.end(), has_index))
            return;
        const double rate = *d_result.rate;
        const std::uint64_t start = d_listed[0].start;
        const datetime origin = *d_listed[0].time;
        double missing = 0;
        for (auto& listed : d_listed) {
            if (!listed.time)
                continue;
            const double elapsed = std::difftime(listed.time->seconds, origin.seconds) +
                                   (listed.time->fraction - origin.fraction);
            const double gap = std::round(elapsed * rate) - (listed.start - start) - missing;
            // The finer of the two, since recorders leave out trailing zeros.
            const double resolution = std::min(listed.time->resolution, origin.resolution);
            if (gap <= std::ceil(std::max(resolution, exact_enough) * rate))
                continue;
            if (resolution > 2 * exact_enough) {
                d_result.warnings.insert("core:datetime shows a gap, but too coarsely to measure "
                                         "it; the samples there are taken as consecutive");
                continue;
            }
            d_result.warnings.insert("gaps are measured by core:datetime, for want of "
                                     "core:global_index; they are only as exact as its clock");
            missing = std::min<double>(missing + gap, max_sample_index);
            listed.global_index = listed.start + static_cast<std::uint64_t>(missing);
        }
    }

    void place_captures(std::uint64_t offset)
    {
        if (d_listed.empty())
            d_listed.push_back({ offset, std::nullopt, 0, std::nullopt, std::nullopt });
        // SigMF counts from core:offset, but some recorders count from 0 whatever it is.
        d_result.offset = d_listed[0].start >= offset ? offset : 0;

        sigmf_metadata::capture last;
        std::int64_t global_index_of_0 = d_result.offset;
        for (const auto& listed : d_listed) {
            const bool is_first = d_result.captures.empty();
            const std::uint64_t position = listed.start - d_result.offset;
            std::int64_t first = last.first + (position - last.position);
            if (listed.global_index) {
                const std::int64_t global_index = *listed.global_index;
                const bool steps_back = global_index - first < global_index_of_0;
                if (!is_first && steps_back)
                    d_result.warnings.insert("core:global_index steps back; the samples there "
                                             "are taken as consecutive");
                if (is_first || steps_back)
                    global_index_of_0 = global_index - first;
                first = std::uint64_t(global_index) - global_index_of_0;
            }
            if (sample_index(first) >= max_sample_index)
                throw bad_input(d_name + ": the captures span an impossible number of samples");
            if (is_first && position > 0)
                d_result.captures.push_back({ 0, 0, 0, listed.frequency_hz });
            last = { position, sample_index(first), listed.header_bytes,
                     listed.frequency_hz ? listed.frequency_hz : last.frequency_hz };
            d_result.captures.push_back(last);
        }
    }

    /// Notes that this many samples are said to be stored. The captures before the last have a
    /// length of their own.
    void claim(std::uint64_t count)
    {
        const auto& last = d_result.captures.back();
        if (count > last.position)
            d_result.claimed_length =
                std::max(d_result.claimed_length, last.first + (count - last.position));
    }

    std::string d_name;
    std::vector<listed_capture> d_listed;
    std::uint64_t d_annotated_end = 0;
    sigmf_metadata d_result;
};

} // namespace

sigmf_metadata sigmf_metadata::load(const std::string& path)
{
    metadata_builder builder(path);
    return builder.finish(load_sigmf_json(path, builder.handlers()));
}

sigmf_metadata sigmf_metadata::parse(std::string_view bytes, const std::string& name)
{
    metadata_builder builder(name);
    return builder.finish(parse_sigmf_json(bytes, name, builder.handlers()));
}

std::uint64_t sigmf_metadata::position_of(sample_index index) const
{
    const auto next = std::partition_point(captures.begin(), captures.end(),
                                           [&](const capture& c) { return c.first <= index; });
    const std::uint64_t position = next[-1].position + (index - next[-1].first);
    return next == captures.end() ? position : std::min(position, next->position);
}

annotated_span span_of(const json& annotation)
{
    const auto count = [&](const std::string& key) -> std::uint64_t {
        const json* value = find_member(annotation, key);
        double number = 0;
        if (value != nullptr && value->is_number())
            number = value->get<double>();
        else if (value != nullptr && value->is_string())
            number = std::strtod(value->get_ref<const std::string&>().c_str(), nullptr);
        return number > 0 && number < max_sample_index ? static_cast<std::uint64_t>(number) : 0;
    };
    return { count("core:sample_start"), count("core:sample_count") };
}

} // namespace gr::nru::iq
