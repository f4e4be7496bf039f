#include "harq/type3.h"

namespace gr::nru::harq {
namespace {

/// How each process of a cell is reported.
struct process_format {
    /// Positions for results.
    unsigned tbs = 1;
    /// Bits in each; 0 for one at TB level.
    unsigned cbgs = 0;
    /// A position holds the AND over its PDSCH.
    bool is_bundled = false;
    /// NDI bits. Each follows its TB's position, or else the last position.
    unsigned ndis = 0;
};

process_format format_of(const config& config, const cell_config& cell, bundling bundled)
{
    const one_shot_config options = config.one_shot.value_or(one_shot_config());
    process_format format;
    format.tbs = cell.codewords;
    if (options.cbg && cell.max_cbgs > 0)
        format.cbgs = bundled.cbg ? 1 : cell.max_cbgs;
    format.ndis = options.ndi ? cell.codewords : 0;
    if (!bundled.spatial)
        return format;

    switch (config.variants.one_shot_bundling) {
    case one_shot_bundling::without_ndi:
        format.is_bundled = !options.ndi && format.cbgs == 0;
        // The pseudo-code keeps every codeword's position on a CBG cell, and fills each alike.
        if (format.is_bundled && cell.max_cbgs == 0)
            format.tbs = 1;
        break;
    case one_shot_bundling::with_ndi:
        format.is_bundled = format.cbgs == 0;
        if (format.is_bundled)
            format.tbs = 1;
        break;
    case one_shot_bundling::first_tb:
        format.tbs = 1;
        format.ndis = options.ndi ? 1 : 0;
        break;
    }
    return format;
}

void write_position(codebook_writer& writer,
                    const process_format& format,
                    const result* source,
                    unsigned tb)
{
    if (source == nullptr || (source->reported && format.ndis == 0))
        writer.pad(source == nullptr ? bit_role::unused_process : bit_role::already_reported,
                   std::max(format.cbgs, 1U));
    else if (format.is_bundled)
        writer.write_bundle(*source);
    else if (format.cbgs == 0)
        writer.write_tb(*source, tb);
    else
        for (unsigned cbg = 0; cbg < format.cbgs; ++cbg)
            writer.write_cbg(*source, tb, cbg);
}

void write_process(codebook_writer& writer,
                   const process_format& format,
                   const per_tb<result_ptr>& latest,
                   bit_meaning place)
{
    for (unsigned tb = 0; tb < max_codewords; ++tb) {
        place.tb = format.is_bundled && format.tbs == 1 && tb == 0
                       ? std::nullopt
                       : std::optional<std::uint8_t>(tb);
        writer.move_to(place);
        if (tb < format.tbs)
            write_position(writer, format, latest[tb].get(), tb);
        if (tb < format.ndis && latest[tb])
            writer.write_ndi(*latest[tb], tb);
        else if (tb < format.ndis)
            writer.pad(bit_role::unused_process, 1);
        if (latest[tb] && latest[tb]->kind != assignment_kind::sps_release)
            writer.contain(*latest[tb]);
    }
}

/// The SPS release that takes the place of a process, if any.
result_ptr
release_in(const config& config, const result_list& releases, unsigned cell, unsigned process)
{
    const one_shot_release rule = config.variants.one_shot_release;
    if (rule != one_shot_release::process_of_dci && rule != one_shot_release::process_of_next)
        return nullptr;
    const sps_config sps = config.cells[cell].sps.value_or(sps_config());
    for (const auto& release : releases) {
        const std::int64_t slot = rule == one_shot_release::process_of_dci
                                      ? release->slot
                                      : sps.occasion_after(release->slot);
        if (release->cell == cell && sps.process_in(slot) == process)
            return release;
    }
    return nullptr;
}

} // namespace

process_results::process_results(const config& config) : d_processing_slots(config.processing_slots)
{
    for (const auto& cell : config.cells)
        d_latest.emplace_back(cell.processes);
}

void process_results::advance(std::int64_t slot)
{
    while (!d_unready.empty() && d_unready.front()->slot + d_processing_slots <= slot) {
        const result_ptr& pdsch = d_unready.front();
        for (unsigned tb = 0; tb < pdsch->tb_count; ++tb)
            d_latest[pdsch->cell][pdsch->process][tb] = pdsch;
        d_unready.pop_front();
    }
}

void process_results::write(codebook_writer& writer, const result_list& dcis) const
{
    const config& config = writer.config();
    result_list releases;
    for (const auto& dci : dcis)
        if (dci->kind == assignment_kind::sps_release)
            releases.push_back(dci);

    for (unsigned cell = 0; cell < config.cells.size(); ++cell) {
        const process_format format = format_of(config, config.cells[cell], writer.bundled());
        for (unsigned process = 0; process < config.cells[cell].processes; ++process) {
            bit_meaning place;
            place.cell = cell;
            place.process = process;
            if (const result_ptr release = release_in(config, releases, cell, process))
                write_process(writer, format, { release, nullptr }, place);
            else
                write_process(writer, format, d_latest[cell][process], place);
        }
    }
    if (config.variants.one_shot_release == one_shot_release::appended) {
        writer.move_to({});
        writer.write_bare(releases);
    }
}

} // namespace gr::nru::harq
