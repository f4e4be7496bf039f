// libFuzzer's entry. NRU_FUZZ_TARGET names the target.
#include "fuzz/targets.h"

#include <cstdint>
#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t count)
{
    static const char* const name = std::getenv("NRU_FUZZ_TARGET");
    static const auto target = gr::nru::test::fuzz_targets().at(name != nullptr ? name : "trial");
    target({ reinterpret_cast<const char*>(bytes), count });
    return 0;
}
