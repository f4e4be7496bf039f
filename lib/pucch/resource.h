#pragma once

#include "carrier/burst.h"

#include <optional>

namespace gr::nru::pucch {

/// Two interlaces of 11.
constexpr unsigned max_width = 22;

/// What one PUCCH says.
struct uci {
    bit_vector bits;
    bool sr = false;

    /// A negative scheduling request alone is not sent.
    bool is_empty() const { return bits.empty() && !sr; }

    bool operator==(const uci& other) const { return bits == other.bits && sr == other.sr; }
};

/// What the receiver knows of it.
struct uci_size {
    unsigned bits = 0;
    /// Whether the occasion is one for a scheduling request too.
    bool sr = false;

    unsigned total() const { return bits + sr; }
};

enum class group_hopping { neither, enable, disable };

/// One PUCCH resource. The members are the keys of a trial's `pucch` section.
struct resource {
    unsigned format = 0;
    unsigned start_symbol = 0;
    unsigned symbols = 1;

    /// Empty for the contiguous mapping of Rel-15.
    std::vector<unsigned> interlaces;
    /// Candidates for listen-before-talk, in order of preference.
    std::vector<unsigned> rb_sets{ 0 };
    unsigned starting_prb = 0;
    unsigned prbs = 1;
    std::optional<unsigned> second_hop_prb;

    unsigned initial_cyclic_shift = 0;
    unsigned time_domain_occ = 0;
    unsigned occ_length = 1;
    unsigned occ_index = 0;
    bool pi2_bpsk = false;
    bool additional_dmrs = false;
    std::optional<double> max_code_rate;

    pucch::group_hopping group_hopping = group_hopping::neither;
    unsigned hopping_id = 0;
    unsigned data_scrambling_id = 0;
    unsigned dmrs_scrambling_id = 0;

    // Beyond the standard.
    std::vector<unsigned> cycling_intervals{ 5 };
    std::optional<unsigned> second_hop_interlace;

    bool is_interlaced() const { return !interlaces.empty(); }
    bool is_coded() const { return format >= 2; }
    bool is_long() const { return format != 0 && format != 2; }
    bool hops() const { return second_hop_prb || second_hop_interlace; }
};

/// Symbols of the transmission, counted from its first, that hold DM-RS.
using symbol_list = boost::container::static_vector<std::uint8_t, symbols_per_slot>;
symbol_list dmrs_symbols(const resource& resource);

/// The DM-RS shift m0 of formats 3 and 4 (TS 38.211 table 6.4.1.3.3.1-1).
unsigned dmrs_cyclic_shift(const resource& resource);

/// Whether a DFT-spread format can have that many PRBs (TS 38.211 6.3.2.6.3).
bool is_dft_width(unsigned prbs);

/// Formats 2 to 4 (TS 38.212 table 6.3.1.4-1).
unsigned coded_bits_per_prb(const resource& resource);

/// Where a payload of that size is sent. With max_code_rate, TS 38.213 9.2.3 leaves out the second
/// interlace or spare PRBs.
allocation
allocate(const carrier& carrier, const resource& resource, unsigned rb_set, uci_size size);

/// Format 0's choice of sequence.
struct codeword {
    /// m_cs.
    unsigned shift;
    unsigned interval;
};

/// TS 38.213 9.2.3, 9.2.4 and 9.2.5.1.
codeword format0_codeword(const resource& resource, const uci& message);

/// Every message that format 0 or 1 tells apart on one resource.
std::vector<uci> short_messages(const resource& resource, uci_size size);

} // namespace gr::nru::pucch
