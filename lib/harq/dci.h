#pragma once

#include "harq/config.h"

#include <array>
#include <bitset>

namespace gr::nru::harq {

/// A DAI counts 1, 2, 3, 4, 1...
constexpr unsigned dai_modulus = 4;

/// The DAI for a count of DCIs (Table 9.1.3-1). No DCI at all is sent as 4.
constexpr unsigned dai_of(unsigned count) { return (count + dai_modulus - 1) % dai_modulus + 1; }

/// The smallest count, from `least` on, that is sent as `dai`.
constexpr unsigned first_count_with(unsigned dai, unsigned least)
{
    return least + (dai + dai_modulus - dai_of(least)) % dai_modulus;
}

/// The two parts of a Type-2 codebook, as an index.
enum subcodebook : unsigned { tb_part, cbg_part };

template <typename T>
using per_subcodebook = std::array<T, 2>;
template <typename T>
using per_group = std::array<T, 2>;
template <typename T>
using per_tb = std::array<T, max_codewords>;

/// A bit for each code block of a TB.
using block_set = std::bitset<max_code_blocks>;

/// A bit for each CBG, or for each bit of a CBGTI field. Bit 0 is the first.
using cbg_mask = unsigned;

/// What a DCI says about one TB, and what the channel does to it.
struct transport_block {
    /// Absent: new data, with NDI 0.
    std::optional<bool> ndi;
    unsigned mcs = 0;
    /// Not known to the UE where the MCS gives only the modulation.
    unsigned code_blocks = 1;
    /// The code blocks that decode if they are transmitted.
    block_set decodes;
    /// The TB's CRC fails although every code block is good.
    bool crc_fails = false;
};

enum class assignment_kind {
    dci,
    sps_pdsch,
    sps_release,
    /// A DCI that only asks for a Type-3 codebook. The UE tells it from `dci` by its FDRA field.
    request,
};

/// The fields that decide when and where a result is reported.
struct report_fields {
    assignment_kind kind = assignment_kind::dci;
    std::int64_t slot = 0;
    unsigned cell = 0;
    unsigned process = 0;
    /// Absent: the inapplicable value.
    std::optional<unsigned> k1;
    /// DCI format 1_0.
    bool fallback = false;
    bool one_shot = false;
    unsigned c_dai = 1;
    std::optional<unsigned> t_dai;

    unsigned group = 0;
    std::optional<bool> nfi;
    bool requests_both_groups = false;
    std::optional<bool> other_nfi;
    per_subcodebook<std::optional<unsigned>> other_t_dai;
};

/// A downlink DCI with its PDSCH, an SPS PDSCH, or an SPS release.
struct assignment : report_fields {
    unsigned tb_count = 0;
    per_tb<transport_block> tbs;
    std::optional<cbg_mask> cbgti;
    std::optional<bool> cbgfi;
    /// The frequency domain resource assignment. 1 allocates PRBs in every allocation type.
    unsigned fdra = 1;
};

/// One DAI field of an uplink grant.
struct uplink_dai {
    unsigned first = dai_modulus;
    /// Group 1's, with ul-TotalDAI-Included.
    std::optional<unsigned> second;
};

using uplink_dais = per_subcodebook<std::optional<uplink_dai>>;

/// A PUSCH in one of its slots.
struct pusch {
    std::int64_t slot = 0;
    std::int64_t id = 0;
    unsigned cell = 0;
    unsigned start_symbol = 0;
    bool overlaps_pucch = true;
    bool configured_grant = false;
    bool aperiodic_csi = false;
    /// From 1; 0 without repetition.
    unsigned repetition = 0;
    uplink_dais dai;
};

} // namespace gr::nru::harq
