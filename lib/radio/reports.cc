#include "radio/reports.h"

#include "blocks/pdu.h"

#include <cmath>

namespace gr::nru::radio {
namespace {

/// Three centuries.
constexpr double max_report_seconds = 1e10;

std::optional<radio_time> read_time(const pmt::pmt_t& value)
{
    if (pmt::is_null(value))
        return std::nullopt;
    const pmt::pmt_t seconds = pmt::car(value);
    const radio_time time{ pmt::is_uint64(seconds)
                               ? static_cast<std::int64_t>(pmt::to_uint64(seconds))
                               : pmt::to_long(seconds),
                           pmt::to_double(pmt::cdr(value)) };
    if (!(std::abs(1.0 * time.seconds) + std::abs(time.fraction) < max_report_seconds))
        throw pmt::out_of_range("time_spec", value);
    return time;
}

} // namespace

pmt::pmt_t to_pdu(const fault& fault)
{
    return pdu_writer()
        .word("fault", to_string(fault.kind))
        .integer("slot", fault.first_slot)
        .integer("last_slot", fault.last_slot)
        .integer("samples", fault.samples)
        .finish();
}

std::optional<sink_report> read_sink_report(const pmt::pmt_t& message)
{
    try {
        const pmt::pmt_t fields = pmt::cdr(message);
        pmt::pmt_t codes = pmt::dict_ref(fields, pmt::intern("event_code"), pmt::PMT_NIL);
        if (!pmt::is_pair(codes))
            return std::nullopt;
        sink_report report;
        for (; pmt::is_pair(codes); codes = pmt::cdr(codes)) {
            const std::string code = pmt::symbol_to_string(pmt::car(codes));
            report.is_ack |= code == "burst_ack";
            report.is_late |= code == "time_error";
            report.broke_off |= code.rfind("underflow", 0) == 0 || code.rfind("seq_error", 0) == 0;
        }
        report.time = read_time(pmt::dict_ref(fields, pmt::intern("time_spec"), pmt::PMT_NIL));
        return report;
    } catch (const std::logic_error&) { // the base of PMT's errors
        return std::nullopt;
    }
}

} // namespace gr::nru::radio
