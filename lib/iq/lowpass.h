#pragma once

#include "support/types.h"

namespace gr::nru::iq {

// Filters for polyphase_filter(), 65 dB down in the stop band. Frequencies are in cycles a sample.

unsigned lowpass_length(double transition);

/// A sinc under a Kaiser window, in `phases` + 1 rows of `length` taps. Row p gives the signal
/// p / `phases` of a sample after the input that tap `length` / 2 - 1 weighs.
aligned_vector<float> lowpass_taps(double cutoff, unsigned length, unsigned phases);

} // namespace gr::nru::iq
