#pragma once

#include "pusch/equaliser.h"

namespace gr::nru::pusch {

/// Decides whether a PUSCH was sent, and from which of its starting positions.
class start_detector
{
public:
    start_detector(const geometry& geometry, unsigned antennas, double false_alarm);

    /// The symbols that hold DM-RS from some starting position.
    symbol_set candidate_symbols() const { return d_candidate_symbols; }

    /// The index of the position that the pilots favour. They must have been analysed in all
    /// candidate symbols.
    unsigned start_by_pilots(const received_slot& received, const pilot_analyser& pilots);

    /// With puncturing, several positions leave the same pilots, and the data decide.
    unsigned start_by_pilots_and_data(const equaliser& equaliser) const;

    /// Whether these symbols hold DM-RS. Without a PUSCH, that is said at most as often as the
    /// false-alarm target allows.
    bool is_present(const pilot_analyser& pilots, symbol_set symbols) const;

private:
    template <typename Evidence>
    unsigned likeliest_start(Evidence evidence) const;

    std::vector<time_layout> d_layouts;
    symbol_set d_candidate_symbols;
    /// By the number of DM-RS symbols, less one.
    std::array<float, 4> d_thresholds{};
    /// Per symbol, ln of how much likelier DM-RS is than none.
    curve d_pilot_evidence{};
};

} // namespace gr::nru::pusch
