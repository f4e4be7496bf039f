#include <gnuradio/nru/transmit.h>

#include "blocks/message_block.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "trial/traffic.h"

#include <chrono>
#include <cstring>

namespace gr::nru {
namespace {

constexpr std::size_t max_queued_pdus = 16384;
constexpr auto patience = std::chrono::seconds(5);

class uci_source_impl : public uci_source, public message_block
{
public:
    uci_source_impl(const trial& trial,
                    const std::vector<unsigned>& rntis,
                    std::uint64_t slots,
                    slot_index first_slot,
                    payload_source payloads)
        : gr::block("nru_uci_source", no_streams(), streams(rntis.size(), trial::uplink_size)),
          d_trial(trial), d_payloads(payloads), d_slot(first_slot),
          d_end(slots == 0 ? max_slot : first_slot + slots)
    {
        if (first_slot > max_slot || slots > max_slot)
            throw bad_key("slots",
                          fmt::format("{} from slot {} are not allowed; expected at most {} each",
                                      slots, first_slot, max_slot));
        d_stations.reserve(rntis.size());
        for (const unsigned rnti : rntis) {
            const ue_config& ue = d_trial.config().ue(rnti);
            if (payloads != payload_source::trial && ue.uci.harq)
                throw bad_key(
                    "payloads",
                    fmt::format("PDUs cannot replace the live codebook of UE {}; give it uci.bits",
                                rnti));
            d_stations.push_back({ &ue, { d_trial.config(), ue, first_slot }, {}, nullptr });
        }
        listen("pdus", [this](const pmt::pmt_t& message) { return take_payload(message); });
        listen("results", [this](const pmt::pmt_t& message) {
            const auto result = read_result(message);
            if (station* target = result ? find(result->rnti) : nullptr)
                target->traffic.note_result(*result);
            return result.has_value();
        });
        listen("decisions", [this](const pmt::pmt_t& message) {
            const auto note = read_decision(message);
            if (station* target = note ? find(note->rnti) : nullptr)
                target->traffic.note_decision(note->slot, note->channel, note->is_withheld);
            return note.has_value();
        });
        message_port_register_out(d_sent_port);
    }

    std::uint64_t malformed_messages() const override { return malformed_count(); }
    std::uint64_t refused_pdus() const override { return d_refused; }

    bool start() override
    {
        mark_as_side_channel(*this, d_sent_port);
        return true;
    }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        const bool had_ended = input_has_ended();
        drain("pdus");
        int produced = 0;
        for (; produced < room && d_slot < d_end && prepare_slot(); ++produced, ++d_slot)
            for (unsigned i = 0; i < d_stations.size(); ++i)
                emit(d_stations[i], static_cast<char*>(outputs[i]) + produced * trial::uplink_size);
        if (produced > 0) {
            d_last_progress = std::chrono::steady_clock::now();
            return produced;
        }
        if (d_slot == d_end ||
            (had_ended && (d_payloads == payload_source::trial || !awaits_feedback())))
            return WORK_DONE;
        if (awaits_feedback() && std::chrono::steady_clock::now() > d_last_progress + patience &&
            !std::exchange(d_has_warned, true))
            d_logger->warn("slot {} waits for feedback: connect `results` in a closed loop, and "
                           "`decisions` with LBT",
                           d_slot);
        return 0;
    }

private:
    struct station {
        const ue_config* ue;
        ue_traffic traffic;
        std::deque<std::optional<pucch::uci>> payloads;
        /// The slot that is about to leave.
        uplink* prepared;

        bool needs_payload() const
        {
            return traffic.expected().pucch_bits || traffic.expected().pusch_bits > 0;
        }
    };

    station* find(unsigned rnti)
    {
        const auto found = std::find_if(d_stations.begin(), d_stations.end(),
                                        [&](const station& each) { return each.ue->rnti == rnti; });
        return found == d_stations.end() ? nullptr : &*found;
    }

    bool take_payload(const pmt::pmt_t& message)
    {
        const auto note = read_payload(message);
        if (!note || d_payloads == payload_source::trial || (!note->rnti && d_stations.size() > 1))
            return false;
        station* target = note->rnti ? find(*note->rnti) : &d_stations.front();
        if (target == nullptr || (note->uci && !can_carry(*target->ue, *note->uci)))
            return false;
        if (target->payloads.size() < max_queued_pdus)
            target->payloads.push_back(note->uci);
        else if (d_refused++ == 0)
            d_logger->warn("over {} PDUs are waiting; further ones are counted and refused",
                           max_queued_pdus);
        return true;
    }

    bool awaits_feedback() const
    {
        return std::any_of(d_stations.begin(), d_stations.end(), [&](const station& each) {
            return !each.prepared && !each.traffic.is_ready_for(d_slot);
        });
    }

    /// False while feedback or a PDU is missing.
    bool prepare_slot()
    {
        if (awaits_feedback())
            return false;
        bool is_complete = true;
        for (auto& each : d_stations) {
            if (each.prepared == nullptr)
                each.prepared = &each.traffic.next(d_slot);
            is_complete &= d_payloads != payload_source::pdus || !each.needs_payload() ||
                           !each.payloads.empty();
        }
        return is_complete;
    }

    void emit(station& station, void* item)
    {
        if (d_payloads != payload_source::trial && station.needs_payload()) {
            payload_note note{ d_slot, station.ue->rnti, std::nullopt };
            if (!station.payloads.empty()) {
                note.uci = std::move(station.payloads.front());
                station.payloads.pop_front();
            }
            station.traffic.replace_payload(note.uci);
            message_port_pub(d_sent_port, to_pdu(note));
        }
        std::memcpy(item, std::exchange(station.prepared, nullptr), sizeof(uplink));
    }

    const trial d_trial;
    const payload_source d_payloads;
    const pmt::pmt_t d_sent_port = pmt::intern("sent");
    std::vector<station> d_stations;
    slot_index d_slot;
    const slot_index d_end;
    std::atomic<std::uint64_t> d_refused{ 0 };
    /// The wall clock times the warning only.
    std::chrono::steady_clock::time_point d_last_progress = std::chrono::steady_clock::now();
    bool d_has_warned = false;
};

} // namespace

uci_source::sptr uci_source::make(const trial& trial,
                                  const std::vector<unsigned>& rntis,
                                  std::uint64_t slots,
                                  std::uint64_t first_slot,
                                  payload_source payloads)
{
    return gnuradio::make_block_sptr<uci_source_impl>(trial, chosen_rntis(trial, rntis), slots,
                                                      first_slot, payloads);
}

} // namespace gr::nru
