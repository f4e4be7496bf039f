#include "radio/summary.h"

#include "support/json_object.h"

namespace gr::nru::radio {
namespace {

json_object to_object(const std::map<std::string, std::uint64_t>& counts)
{
    json_object object;
    for (const auto& [name, count] : counts)
        object.add(name, count);
    return object;
}

std::string to_line(const char* title, const std::map<std::string, std::uint64_t>& counts)
{
    std::string line;
    for (const auto& [name, count] : counts)
        line += fmt::format("{} {} {}", line.empty() ? title : ",", count, name);
    return line.empty() ? line : line + '\n';
}

} // namespace

void summary::add_fault(fault_kind kind, std::uint64_t samples)
{
    ++d_faults[static_cast<int>(kind)];
    if (kind == fault_kind::overflow)
        d_missing_samples += samples;
}

void summary::add_decision(const std::string& reason, bool is_granted, double age_us)
{
    ++d_reasons[reason];
    if (!is_granted || age_us == 0)
        return;
    ++d_aged;
    d_age_sum_us += age_us;
    d_max_age_us = std::max(d_max_age_us, age_us);
}

std::string summary::json() const
{
    json_object line;
    if (!d_statuses.empty())
        line.add("occasions", to_object(d_statuses));
    if (d_transmits)
        line.add("bursts", d_bursts)
            .add("late_bursts", faults(fault_kind::late))
            .add("underflows", faults(fault_kind::underflow))
            .add("unconfirmed_bursts", faults(fault_kind::unconfirmed));
    if (d_receives)
        line.add("overflows", faults(fault_kind::overflow))
            .add("missing_samples", d_missing_samples);
    if (!d_reasons.empty())
        line.add("decisions", to_object(d_reasons)).add("audits", to_object(d_audits));
    if (d_aged > 0)
        line.add("mean_age_us", mean_age_us(), 1).add("max_age_us", d_max_age_us, 1);
    return line.text();
}

std::string summary::text() const
{
    std::string lines = to_line("occasions:", d_statuses);
    if (d_transmits)
        lines += fmt::format("transmitter: {} bursts, {} late, {} underflows, {} unconfirmed\n",
                             d_bursts, faults(fault_kind::late), faults(fault_kind::underflow),
                             faults(fault_kind::unconfirmed));
    if (d_receives)
        lines += fmt::format("receiver: {} overflows, {} samples missing\n",
                             faults(fault_kind::overflow), d_missing_samples);
    lines += to_line("LBT decisions:", d_reasons);
    if (d_aged > 0)
        lines += fmt::format(
            "LBT age of the sensing at a burst's start: mean {:.0f} us, at most {:.0f} us\n",
            mean_age_us(), d_max_age_us);
    return lines + to_line("LBT audit of the standard's window:", d_audits);
}

} // namespace gr::nru::radio
