#pragma once

#include <gnuradio/nru/api.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::nru {

struct trial_config;

/// A validated trial: the carrier, the UEs and the channel. Every block is built from one, and both
/// ends of a link share it. It never changes, and is cheap to copy.
///
/// Wrong input throws std::invalid_argument with the message that `nru check` prints. An override
/// has the form "ues[0].pucch.format=2".
class NRU_API trial
{
public:
    static trial load(const std::string& path, const std::vector<std::string>& overrides = {});

    /// From YAML or JSON. `name` stands for the file in messages, and places relative paths.
    static trial parse(const std::string& text,
                       const std::vector<std::string>& overrides = {},
                       const std::string& name = "");

    trial with(const std::vector<std::string>& overrides) const;

    /// The arguments with which parse() makes it again.
    const std::string& text() const;
    const std::vector<std::string>& overrides() const;
    const std::string& name() const;

    /// With every default filled in.
    const std::string& json() const;

    double sample_rate() const;
    std::optional<double> center_frequency() const;
    unsigned samples_per_slot() const;
    unsigned subcarriers() const;
    unsigned rb_sets() const;
    /// Of the emulated channel.
    unsigned antennas() const;
    std::uint64_t slots() const;
    std::vector<unsigned> rntis() const;

    /// Bytes in an item of the streams from the UCI source, and from the modulators.
    static constexpr unsigned uplink_size = 2048;
    unsigned burst_size() const;

    /// What `nru check` prints: in words, and as a line of JSON for each UE and channel.
    std::string explain() const;
    std::vector<std::string> check(double psd_limit_dbm = 10) const;

    /// The resource elements of all UEs in one slot: 14 symbols of subcarriers() values.
    std::vector<std::complex<float>> grid(std::uint64_t slot) const;

    /// What `nru tx` writes.
    std::vector<std::complex<float>> waveform(std::uint64_t slots,
                                              std::uint64_t first_slot = 0) const;

    /// What `nru tx --sent` lists for those slots.
    std::vector<std::string> sent(std::uint64_t slots, std::uint64_t first_slot = 0) const;

    /// For the library's own use.
    const trial_config& config() const;

private:
    struct state;
    explicit trial(std::shared_ptr<const state> state);

    std::shared_ptr<const state> d_state;
};

/// What a recording's metadata does not say. An empty or zero member is not given.
struct recording_format {
    /// "cf32", "ci16", ...
    std::string sample_type;
    double sample_rate = 0;
    unsigned antennas = 0;
};

/// The lines that `nru rx` prints. Warnings go to GNU Radio's log.
NRU_API std::vector<std::string> decode(const trial& trial,
                                        const std::string& path,
                                        const recording_format& format = {},
                                        std::uint64_t first_slot = 0);

/// Runs what `nru run` does, and returns the scoreboard's lines.
NRU_API std::vector<std::string> run(const trial& trial);

/// The lines that `nru harq` prints for a script's text.
NRU_API std::vector<std::string>
replay_harq(const std::string& script, bool explain = false, const std::string& name = "");

} // namespace gr::nru
