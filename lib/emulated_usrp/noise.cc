#include "emulated_usrp/noise.h"

#include "support/random.h"
#include "support/vector_math.h"

namespace gr::nru::emulated {
namespace {

constexpr unsigned table_length = 1 << 18;
constexpr std::size_t block_length = 256;

} // namespace

noise::noise(std::uint64_t seed) : d_seed(seed), d_table(table_length + block_length)
{
    random_stream random(seed, "noise table");
    for (auto& value : d_table)
        value = random.gaussian();
}

void noise::add(
    std::uint64_t source, std::uint64_t first, std::size_t count, double power, cfloat* out) const
{
    const auto amplitude = static_cast<float>(std::sqrt(power / 2));
    for (std::size_t done = 0; done < count;) {
        const std::size_t offset = (first + done) % block_length;
        const std::size_t size = std::min(block_length - offset, count - done);
        random_stream random(d_seed, "noise block", source, (first + done) / block_length);
        for (int part = 0; part < 2; ++part) {
            const cfloat* stretch = &d_table[random.below(table_length) + offset];
            add_scaled(stretch, amplitude * phasor(random.uniform()), size, out + done);
        }
        done += size;
    }
}

} // namespace gr::nru::emulated
