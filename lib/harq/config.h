#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// HARQ-ACK feedback. Bare clause numbers refer to TS 38.213.
namespace gr::nru::harq {

constexpr unsigned max_cells = 32;
constexpr unsigned max_processes = 32;
constexpr unsigned max_codewords = 2;
constexpr unsigned max_cbgs_per_tb = 8;
constexpr unsigned max_code_blocks = 256;
constexpr unsigned max_k1 = 127;
constexpr std::int64_t max_slot = std::int64_t{ 1 } << 53;

enum class codebook_type { type1, type2, enhanced_type2 };
enum class resource_allocation { type0, type1, dynamic_switch };

// The variants. The first value of each is the standard; docs/harq.md describes the others.
enum class sps_position { end, per_group };
enum class both_groups { on_request, same_slot };
enum class other_dai_cbg { same, separate, disabled };
enum class one_shot_bundling { without_ndi, with_ndi, first_tb };
enum class one_shot_release { dropped, appended, process_of_dci, process_of_next };
enum class one_shot_unready { ignored, refused };
enum class fallback_fill { repeat, nack_pad };
enum class fallback_dai { separate, shared };
enum class subcodebook_order { tb_first, cbg_first };
enum class cbg_bundling { never, over_capacity };
enum class cbg_order { by_tb, by_cbg };
enum class cbg_signalling { separate, ndi_in_cbgti, cbgfi_in_ndi, one_bit };
enum class cbgti_split { per_tb, shared, common };
enum class tb_crc_failure { nack_cbgs, ack_cbgs };
enum class pusch_without_pucch { exclude_first, dai_only, select_first, single_only, never };
enum class pusch_repetition { skip, first };

struct variant_set {
    harq::sps_position sps_position{};
    harq::both_groups both_groups{};
    harq::other_dai_cbg other_dai_cbg{};
    harq::one_shot_bundling one_shot_bundling{};
    harq::one_shot_release one_shot_release{};
    harq::one_shot_unready one_shot_unready{};
    harq::fallback_fill fallback_fill{};
    harq::fallback_dai fallback_dai{};
    harq::subcodebook_order subcodebook_order{};
    harq::cbg_bundling cbg_bundling{};
    harq::cbg_order cbg_order{};
    harq::cbg_signalling cbg_signalling{};
    harq::cbgti_split cbgti_split{};
    harq::tb_crc_failure tb_crc_failure{};
    harq::pusch_without_pucch pusch_without_pucch{};
    harq::pusch_repetition pusch_repetition{};
};

struct sps_config {
    unsigned period = 1;
    unsigned offset = 0;
    unsigned processes = 1;

    bool occurs_in(std::int64_t slot) const { return slot % period == offset; }
    std::int64_t occasion_after(std::int64_t slot) const
    {
        return slot + period - (slot + period - offset) % period;
    }
    /// TS 38.321 5.3.1, without the wrap of the frame number.
    unsigned process_in(std::int64_t slot) const { return slot / period % processes; }
};

struct cell_config {
    unsigned processes = 8;
    unsigned codewords = 1;
    /// 0 without CBG-based transmission.
    unsigned max_cbgs = 0;
    std::optional<sps_config> sps;
};

struct one_shot_config {
    bool ndi = false;
    bool cbg = false;
};

/// What RRC has configured, and so what both ends know.
struct config {
    codebook_type codebook = codebook_type::type2;
    /// The PCell comes first.
    std::vector<cell_config> cells = std::vector<cell_config>(1);
    /// Type-1: the applicable values, each once, largest first.
    std::vector<unsigned> k1;
    std::string tdd_pattern = "D";
    bool spatial_bundling_pucch = false;
    bool spatial_bundling_pusch = false;
    std::optional<one_shot_config> one_shot;
    unsigned processing_slots = 0;
    resource_allocation allocation = resource_allocation::type1;
    variant_set variants;

    bool is_enhanced() const { return codebook == codebook_type::enhanced_type2; }
    bool is_downlink(std::int64_t slot) const;
    bool has_cbg_cell() const;
    bool has_two_codeword_cell() const;
    /// Whether a DCI can carry the NFI and the total DAI of the group that it does not schedule.
    bool allows_other_group_fields() const;
};

} // namespace gr::nru::harq
