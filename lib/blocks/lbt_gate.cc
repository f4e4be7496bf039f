#include <gnuradio/nru/transmit.h>

#include "access/timing.h"
#include "blocks/message_block.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "trial/traffic.h"

#include <cstring>

namespace gr::nru {
namespace {

/// How far the sensing is read beyond the slot at hand. A radio's must keep flowing; a simulated
/// one must not run so far ahead that the history forgets what the slot needs.
constexpr access::tick_index read_ahead = 20'000;

gr::io_signature::sptr inputs_for(unsigned ues)
{
    std::vector<int> sizes(ues, trial::uplink_size);
    sizes.push_back(sizeof(access::tick_state));
    return gr::io_signature::makev(ues + 1, ues + 1, sizes);
}

class lbt_gate_impl : public lbt_gate
{
public:
    lbt_gate_impl(const trial& trial, const std::vector<unsigned>& rntis, bool hears_itself)
        : gr::block(
              "nru_lbt_gate", inputs_for(rntis.size()), streams(rntis.size(), trial::uplink_size)),
          d_trial(trial), d_rntis(rntis), d_hears_itself(hears_itself),
          d_gate(d_trial.config(), rntis, hears_itself), d_uplinks(rntis.size())
    {
        for (auto& each : d_uplinks)
            d_slot.push_back(&each);
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(d_decisions_port);
        message_port_register_out(d_audits_port);
    }

    bool start() override
    {
        message_block::mark_as_side_channel(*this, d_decisions_port);
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        const bool listens = d_needed || d_last_tick;
        std::fill(required.begin(), required.end(),
                  listens || (d_hears_itself && has_ended(*this)) ? 0 : 1);
        required.back() = listens ? 1 : 0;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const unsigned sensing = d_uplinks.size();
        const int slots = *std::min_element(available.begin(), available.end() - 1);
        if (d_last_tick)
            return listen_to_the_end(inputs[sensing], available[sensing]);
        if (d_hears_itself && !d_needed && slots == 0 && is_exhausted(*this, 0))
            return close_with_silence(outputs);
        int taken = 0, sensed = 0, produced = 0;
        for (; produced < room && (d_needed || taken < slots); ++produced) {
            if (!d_needed)
                load(inputs, taken++);
            if (!decide(static_cast<const access::tick_state*>(inputs[sensing]), available[sensing],
                        sensed))
                break;
            for (unsigned i = 0; i < sensing; ++i)
                std::memcpy(static_cast<char*>(outputs[i]) + produced * trial::uplink_size,
                            &d_uplinks[i], sizeof(uplink));
        }
        publish_audits();
        for (unsigned i = 0; i < sensing; ++i)
            consume(i, taken);
        consume(sensing, sensed);
        return produced;
    }

private:
    /// A radio's gate runs ahead of its sensing. To end with its last slot would lose the last
    /// audits, and stop the radio's receiver early. A silent slot pushes out what is held
    /// downstream.
    int close_with_silence(gr_vector_void_star& outputs)
    {
        if (nitems_read(0) == 0)
            return WORK_DONE;
        const slot_index slot = d_uplinks.front().slot + 1;
        for (unsigned i = 0; i < d_rntis.size(); ++i) {
            uplink silence;
            silence.slot = slot;
            silence.rnti = d_rntis[i];
            std::memcpy(outputs[i], &silence, sizeof(uplink));
        }
        d_last_tick = first_tick_of(slot + 1);
        return 1;
    }

    int listen_to_the_end(const void* states, int available)
    {
        int sensed = 0;
        sense(static_cast<const access::tick_state*>(states), available, sensed, *d_last_tick);
        consume(d_uplinks.size(), sensed);
        publish_audits();
        return d_gate.history().end() < *d_last_tick ? 0 : WORK_DONE;
    }

    void publish_audits()
    {
        for (const auto& audit : d_gate.take_audits())
            message_port_pub(d_audits_port, to_pdu(audit));
    }

    access::tick_index first_tick_of(slot_index slot) const
    {
        return access::tick_at(access::time_of(d_trial.config().carrier, slot, 0));
    }

    void load(const gr_vector_const_void_star& inputs, int item)
    {
        for (unsigned i = 0; i < d_uplinks.size(); ++i) {
            std::memcpy(&d_uplinks[i],
                        static_cast<const char*>(inputs[i]) + item * trial::uplink_size,
                        sizeof(uplink));
            if (!is_from(d_trial.config(), d_rntis[i], d_uplinks[i])) {
                if (!std::exchange(d_has_warned, true))
                    d_logger->error(
                        "input {} does not carry UE {} of this trial; nothing is sent for it", i,
                        d_rntis[i]);
                d_uplinks[i].transmissions = {};
            }
        }
    }

    /// False if the sensing has run out before the slot was decided.
    bool decide(const access::tick_state* states, int available, int& used)
    {
        sense(states, available, used, first_tick_of(d_uplinks.front().slot) + read_ahead);
        d_needed = d_gate.decide(d_slot, [this](const gate_decision& made) {
            message_port_pub(d_decisions_port, to_pdu(made));
        });
        return !d_needed;
    }

    void sense(const access::tick_state* states, int available, int& used, access::tick_index until)
    {
        access::sensing_history& history = d_gate.history();
        const std::uint64_t first = nitems_read(d_uplinks.size());
        get_tags_in_range(d_tags, d_uplinks.size(), first + used, first + available,
                          tag_keys::tick());
        for (auto tag = d_tags.begin(); used < available && history.end() < until; ++used) {
            if (tag != d_tags.end() && tag->offset == first + used) {
                if (pmt::is_integer(tag->value))
                    history.fill_until(std::clamp<access::tick_index>(pmt::to_long(tag->value),
                                                                      history.end(), until));
                if (history.end() == until)
                    return;
                ++tag;
            }
            history.append(states[used]);
        }
    }

    const trial d_trial;
    const std::vector<unsigned> d_rntis;
    const bool d_hears_itself;
    const pmt::pmt_t d_decisions_port = pmt::intern("decisions");
    const pmt::pmt_t d_audits_port = pmt::intern("audits");
    gate d_gate;
    std::vector<uplink> d_uplinks;
    std::vector<uplink*> d_slot;
    /// Set while the slot in d_uplinks waits for the sensing.
    std::optional<access::tick_index> d_needed;
    /// Set once the last slot has left.
    std::optional<access::tick_index> d_last_tick;
    std::vector<gr::tag_t> d_tags;
    bool d_has_warned = false;
};

} // namespace

lbt_gate::sptr
lbt_gate::make(const trial& trial, const std::vector<unsigned>& rntis, bool hears_itself)
{
    return gnuradio::make_block_sptr<lbt_gate_impl>(trial, chosen_rntis(trial, rntis),
                                                    hears_itself);
}

} // namespace gr::nru
