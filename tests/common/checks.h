#pragma once

#include "support/error.h"

#include <gmock/gmock.h>
#include <hwy/targets.h>

namespace gr::nru::test {

/// The message of the bad_input that the action throws, or "accepted".
template <typename Action>
std::string refusal(Action action)
{
    try {
        action();
    } catch (const bad_input& error) {
        return error.what();
    }
    return "accepted";
}

/// Runs a check with the kernels of each instruction set that this machine has.
template <typename Check>
void on_every_instruction_set(Check check)
{
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        SCOPED_TRACE(hwy::TargetName(target));
        hwy::SetSupportedTargetsForTest(target);
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}

} // namespace gr::nru::test
