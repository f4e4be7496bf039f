#pragma once

#include <string>

namespace gr::nru::bench {

/// 20 MHz at 30 kHz, with a UE on each interlace in every slot.
inline const std::string five_ues = R"(
carrier: {scs_khz: 30, bandwidth_mhz: 20}
ues:
  - {rnti: 1, pucch: {format: 0, symbols: 2, interlaces: [0]}, uci: {bits: 2}}
  - {rnti: 2, pucch: {format: 1, symbols: 14, interlaces: [1]}, uci: {bits: 2}}
  - {rnti: 3, pucch: {format: 2, symbols: 2, interlaces: [2]}, uci: {bits: 22}}
  - {rnti: 4, pucch: {format: 3, symbols: 14, interlaces: [3]}, uci: {bits: 8}}
  - {rnti: 5, pucch: {format: 3, symbols: 14, interlaces: [4]}, uci: {bits: 100}}
channel: {snr_db: 10, antennas: 2}
)";

} // namespace gr::nru::bench
