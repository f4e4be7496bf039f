#pragma once

#include "command.h"
#include "iq/reader.h"
#include "trial/config.h"

namespace gr::nru::app {

/// TRIAL and --set, which most commands take.
struct trial_arguments {
    std::string path;
    std::vector<std::string> assignments;

    /// These two, then the command's own.
    std::vector<argument> and_then(const std::vector<argument>& own);

    /// The file with the overrides applied.
    document text() const;
    trial_config read() const { return read_trial(text()); }

    /// For a command that has no link from the gNB back to the UE.
    trial_config read_open_loop() const;
};

/// FILE, and what to know about a raw one.
std::vector<argument> recording_arguments(std::string& path, iq::read_options& options);

/// -o DIR and --force.
struct folder_arguments {
    std::string path;
    bool force = false;

    std::vector<argument> and_then(std::vector<argument> own);
};

inline argument first_slot_option(slot_index& target)
{
    return option("--first-slot", "S", "The slot that the first sample opens [0]",
                  integer_into(target, 0, max_slot));
}

} // namespace gr::nru::app
