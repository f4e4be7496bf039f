#pragma once

#include <vector>

namespace gr::nru::pucch {

/// The value that a detector's statistic exceeds with the given probability on white noise.
///
/// The statistic is a weighted sum of the powers of independent noise values, `branches` of them
/// for each weight, divided by the mean power of `freedom` further ones. The probability may be
/// anything from 1e-30 to 0.2.
double detection_threshold(const std::vector<float>& weights,
                           unsigned branches,
                           unsigned freedom,
                           double probability);

} // namespace gr::nru::pucch
