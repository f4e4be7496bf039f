#include "blocks/pdu.h"

#include <algorithm>

namespace gr::nru {
namespace {

/// Also stops a list that runs in a circle.
constexpr std::size_t max_entries = 256;

void require(bool condition)
{
    if (!condition)
        throw malformed_pdu();
}

} // namespace

pdu_writer& pdu_writer::add(const std::string& key, pmt::pmt_t value)
{
    d_entries.emplace_back(pmt::intern(key), std::move(value));
    return *this;
}

pmt::pmt_t pdu_writer::finish(const bit_vector& payload) const
{
    pmt::pmt_t dictionary = pmt::make_dict();
    for (auto entry = d_entries.rbegin(); entry != d_entries.rend(); ++entry)
        dictionary = pmt::acons(entry->first, entry->second, dictionary);
    return pmt::cons(dictionary, pmt::init_u8vector(payload.size(), payload));
}

pdu_reader::pdu_reader(const pmt::pmt_t& message)
{
    require(message && pmt::is_pair(message));
    d_payload = pmt::cdr(message);
    for (pmt::pmt_t rest = pmt::car(message); !pmt::is_null(rest); rest = pmt::cdr(rest)) {
        require(pmt::is_pair(rest) && pmt::is_pair(pmt::car(rest)) &&
                d_entries.size() < max_entries);
        d_entries.emplace_back(pmt::caar(rest), pmt::cdar(rest));
    }
}

const pmt::pmt_t* pdu_reader::find(const std::string& key) const
{
    const pmt::pmt_t symbol = pmt::intern(key);
    for (const auto& [name, value] : d_entries)
        if (name == symbol)
            return &value;
    return nullptr;
}

const pmt::pmt_t& pdu_reader::at(const std::string& key) const
{
    const pmt::pmt_t* value = find(key);
    require(value != nullptr);
    return *value;
}

std::uint64_t pdu_reader::integer(const std::string& key, std::uint64_t max) const
{
    const pmt::pmt_t& value = at(key);
    require(pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0));
    require(pmt::to_uint64(value) <= max);
    return pmt::to_uint64(value);
}

float pdu_reader::number(const std::string& key) const
{
    require(pmt::is_real(at(key)));
    return pmt::to_float(at(key));
}

bool pdu_reader::flag(const std::string& key) const
{
    require(pmt::is_bool(at(key)));
    return pmt::to_bool(at(key));
}

bit_vector pdu_reader::bits_of(const pmt::pmt_t& value)
{
    require(pmt::is_u8vector(value));
    std::size_t count = 0;
    const std::uint8_t* bytes = pmt::u8vector_elements(value, count);
    require(std::all_of(bytes, bytes + count, [](std::uint8_t bit) { return bit <= 1; }));
    return { bytes, bytes + count };
}

} // namespace gr::nru
