#include <gnuradio/nru/air.h>

#include "blocks/streams.h"
#include "channel/sample_channel.h"
#include "support/vector_math.h"
#include "trial/environment.h"
#include "trial/ue_modulator.h"

#include <atomic>

namespace gr::nru {
namespace {

std::vector<unsigned> links_of(const trial& trial, unsigned inputs)
{
    std::vector<unsigned> links = trial.rntis();
    if (inputs < 1 || inputs > links.size())
        throw bad_key("inputs",
                      fmt::format("{} is not allowed; expected 1..{}, at most one for each UE",
                                  inputs, links.size()));
    links.resize(inputs);
    return links;
}

class channel_emulator_impl : public channel_emulator
{
public:
    channel_emulator_impl(const trial& trial,
                          const std::vector<unsigned>& links,
                          slot_index first_slot)
        : gr::block("nru_channel_emulator",
                    streams(links.size(), sizeof(cfloat)),
                    streams(trial.antennas(), sizeof(cfloat))),
          d_channel(trial.config().carrier,
                    trial.config().channel,
                    trial.config().seed,
                    links,
                    std::pow(element_amplitude(trial.config()), 2),
                    first_slot),
          d_interference(make_interference(trial.config())), d_gain(receive_gain(trial.config())),
          d_origin(first_slot * trial.samples_per_slot()), d_inputs(links.size())
    {
        set_tag_propagation_policy(TPP_DONT);
        buffer_slots(*this, trial.samples_per_slot());
    }

    void set_snr_db(double snr_db) override { d_new_snr_db = checked_db("snr_db", snr_db); }

    void forecast(int, gr_vector_int& required) override
    {
        const bool has_work = d_channel.pending() > 0 && (d_was_full || has_ended(*this));
        std::fill(required.begin(), required.end(), has_work ? 0 : 1);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (const double snr_db = d_new_snr_db.exchange(NAN); !std::isnan(snr_db))
            d_channel.set_snr_db(snr_db);
        const int offered = *std::min_element(available.begin(), available.end());
        if (offered == 0 && is_exhausted(*this, 0))
            d_channel.finish();

        int taken = 0, produced = 0;
        for (bool moves = true; moves && produced < room;) {
            for (unsigned i = 0; i < inputs.size(); ++i)
                d_inputs[i] = static_cast<const cfloat*>(inputs[i]) + taken;
            const std::size_t pushed = d_channel.push(d_inputs.data(), offered - taken);
            const std::size_t pulled = pull(outputs, produced, room - produced);
            taken += pushed;
            produced += pulled;
            moves = pushed + pulled > 0;
        }
        d_was_full = produced == room;
        consume_each(taken);
        return produced;
    }

private:
    std::size_t pull(const gr_vector_void_star& outputs, int start, int room)
    {
        std::array<cfloat*, max_antennas> antennas{};
        for (unsigned i = 0; i < outputs.size(); ++i)
            antennas[i] = static_cast<cfloat*>(outputs[i]) + start;
        const std::size_t count = d_channel.pull(antennas.data(), room);
        for (unsigned i = 0; i < outputs.size() && count > 0; ++i) {
            if (d_gain != 1)
                scale(antennas[i], d_gain, count, antennas[i]);
            d_interference.add_at_gnb(i, d_origin + nitems_written(0) + start, count, antennas[i]);
        }
        return count;
    }

    channel::sample_channel d_channel;
    interference::generator d_interference;
    const float d_gain;
    const std::uint64_t d_origin;
    std::vector<const cfloat*> d_inputs;
    std::atomic<double> d_new_snr_db{ NAN };
    bool d_was_full = false;
};

class interference_source_impl : public interference_source
{
public:
    interference_source_impl(const trial& trial, slot_index first_slot)
        : gr::block("nru_interference_source", no_streams(), streams(1, sizeof(cfloat))),
          d_interference(make_interference(trial.config())),
          d_origin(first_slot * trial.samples_per_slot())
    {
        buffer_slots(*this, trial.samples_per_slot());
    }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        auto* out = static_cast<cfloat*>(outputs[0]);
        std::fill_n(out, room, cfloat{});
        d_interference.add_at_ue(d_origin + nitems_written(0), room, out);
        return room;
    }

private:
    interference::generator d_interference;
    const std::uint64_t d_origin;
};

} // namespace

channel_emulator::sptr
channel_emulator::make(const trial& trial, unsigned inputs, std::uint64_t first_slot)
{
    return gnuradio::make_block_sptr<channel_emulator_impl>(trial, links_of(trial, inputs),
                                                            first_slot);
}

interference_source::sptr interference_source::make(const trial& trial, std::uint64_t first_slot)
{
    return gnuradio::make_block_sptr<interference_source_impl>(trial, first_slot);
}

} // namespace gr::nru
