#include "common/files.h"
#include "fuzz/targets.h"
#include "support/text.h"

#include <gtest/gtest.h>

namespace gr::nru::test {
namespace {

/// A file's name says what becomes of it: it is refused if that starts with "bad_".
TEST(fuzz, seeds_and_finds_are_accepted_or_refused_as_their_names_say)
{
    for (const auto& [name, target] : fuzz_targets()) {
        for (const auto& file :
             std::filesystem::directory_iterator(source_path("tests/data/fuzz") / name)) {
            SCOPED_TRACE(file.path());
            const bool is_bad = file.path().filename().string().rfind("bad_", 0) == 0;
            EXPECT_EQ(target(read_file(file.path(), 1 << 20)), !is_bad);
        }
    }
}

} // namespace
} // namespace gr::nru::test
