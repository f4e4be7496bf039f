#include "blocks/sample_clock.h"

#include "blocks/streams.h"

#include <gnuradio/block_detail.h>

namespace gr::nru {
namespace {

/// Three centuries.
constexpr double max_seconds = 1e10;

} // namespace

sample_clock::sample_clock(double rate, std::optional<double> start_time) : d_rate(rate)
{
    if (!start_time)
        return;
    if (!(std::abs(*start_time) < max_seconds))
        throw bad_key("start_time",
                      fmt::format("{} is not allowed; expected seconds within {:g} of 0",
                                  *start_time, max_seconds));
    d_origin = { static_cast<std::int64_t>(std::floor(*start_time)),
                 *start_time - std::floor(*start_time) };
}

void sample_clock::anchor(const pmt::pmt_t& time)
{
    if (!pmt::is_tuple(time) || pmt::length(time) != 2 ||
        !pmt::is_uint64(pmt::tuple_ref(time, 0)) || !pmt::is_real(pmt::tuple_ref(time, 1)))
        return;
    const std::uint64_t seconds = pmt::to_uint64(pmt::tuple_ref(time, 0));
    const double fraction = pmt::to_double(pmt::tuple_ref(time, 1));
    if (seconds > max_seconds || !(std::abs(fraction) < 2))
        return;
    if (!d_origin)
        d_origin = { static_cast<std::int64_t>(seconds), fraction - d_index / d_rate };
    const long double elapsed =
        static_cast<long double>(static_cast<std::int64_t>(seconds) - d_origin->seconds) +
        (fraction - d_origin->fraction);
    const std::int64_t index = std::llround(elapsed * d_rate);
    d_index = d_has_counted ? std::max(d_index, index) : index;
}

iq::chunk
sample_clock::next(gr::block& block, const gr_vector_const_void_star& inputs, std::size_t available)
{
    const std::uint64_t first = block.nitems_read(0);
    block.detail()->get_tags_in_range(d_tags, 0, first, first + available, tag_keys::rx_time(),
                                      block.unique_id());
    for (const auto& tag : d_tags) {
        if (tag.offset == first)
            anchor(tag.value);
        else
            available = std::min<std::size_t>(available, tag.offset - first);
    }
    if (d_index < 0)
        return { 0, std::min<std::size_t>(available, -d_index), {}, std::nullopt };

    iq::chunk chunk{ static_cast<iq::sample_index>(d_index), available, {}, std::nullopt };
    for (unsigned antenna = 0; antenna < inputs.size(); ++antenna)
        chunk.antenna[antenna] = static_cast<const cfloat*>(inputs[antenna]);
    return chunk;
}

void sample_clock::consume(gr::block& block, std::size_t count)
{
    d_index += count;
    d_has_counted |= count > 0;
    block.consume_each(count);
}

pmt::pmt_t time_of_sample(iq::sample_index index, double rate)
{
    const long double seconds = index / static_cast<long double>(rate);
    return pmt::make_tuple(pmt::from_uint64(seconds),
                           pmt::from_double(seconds - std::floor(seconds)));
}

} // namespace gr::nru
