#pragma once

#include <optional>

namespace gr::nru {

/// What became of an occasion at the receiver. `lost` means samples missing or not finite.
enum class reception_status { ok, dtx, crc_fail, lost };

inline const char* to_string(reception_status status)
{
    constexpr const char* names[] = { "ok", "dtx", "crc_fail", "lost" };
    return names[static_cast<int>(status)];
}

/// What a receiver measured on one transmission.
struct measurements {
    /// Per antenna and occupied resource element (TS 38.104 8.1.1).
    float snr_db = 0;
    /// Positive when the signal is late.
    float timing_us = 0;
    /// Positive when the signal lies too high. One symbol alone does not show it.
    std::optional<float> cfo_hz;
};

} // namespace gr::nru
