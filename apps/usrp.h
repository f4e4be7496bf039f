#pragma once

#include "carrier/carrier.h"

#include <gnuradio/runtime_types.h>

#include <memory>
#include <string>

namespace gr::nru::app {

/// Empty words and absent numbers leave the choice to the radio, unless noted.
struct usrp_settings {
    std::string arguments;
    /// Absent: the one that the radio needs for the carrier.
    std::optional<double> master_clock_hz;
    double lo_offset_hz = 0;
    std::string clock_source;
    std::string time_source;
    /// Absent: it does not transmit.
    std::optional<double> tx_gain_db;
    std::string tx_antenna;
    /// 0: it does not receive.
    unsigned rx_channels = 0;
    /// Absent: the middle of the range.
    std::optional<double> rx_gain_db;
    std::string rx_antenna;

    bool is_emulated() const;
    /// Whether the arguments say anything. Without any, UHD would take the first radio it finds.
    bool names_a_radio() const;
    bool has_shared_time() const { return !time_source.empty() && time_source != "internal"; }
};

/// A USRP behind gr-uhd's blocks, set up for a carrier. This is all that `nru` knows of UHD.
class usrp
{
public:
    /// Throws bad_input if the radio cannot do what is asked. Sends nothing.
    static std::unique_ptr<usrp> open(const usrp_settings& settings, const carrier& carrier);
    virtual ~usrp() = default;

    /// Null for a direction that is not used.
    virtual gr::block_sptr source() const = 0;
    virtual gr::block_sptr sink() const = 0;

    /// What the radio really is set to.
    virtual std::string describe() const = 0;

    /// The radio's time at which the source will start.
    virtual void receive_from(double time) = 0;

    virtual double time() const = 0;
    virtual void reset_time() = 0;

    /// Resets the time on a pulse of the time source. Returns the Unix time of that pulse: the
    /// GPSDO's, or else the whole second that is nearest on the host's clock.
    virtual std::int64_t reset_time_on_pulse() = 0;
};

/// The entry of the module in uhd/. The caller owns the result.
extern "C" __attribute__((visibility("default"))) usrp* nru_open_usrp(const usrp_settings& settings,
                                                                      const carrier& carrier);

} // namespace gr::nru::app
