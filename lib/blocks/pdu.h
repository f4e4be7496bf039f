#pragma once

#include "support/types.h"

#include <boost/container/small_vector.hpp>
#include <pmt/pmt.h>

#include <exception>

namespace gr::nru {

/// Builds a PDU whose dictionary keeps its keys in the order given.
class pdu_writer
{
public:
    pdu_writer& integer(const std::string& key, std::int64_t value)
    {
        return add(key, pmt::from_long(value));
    }
    pdu_writer& number(const std::string& key, double value)
    {
        return add(key, pmt::from_double(value));
    }
    pdu_writer& flag(const std::string& key, bool value) { return add(key, pmt::from_bool(value)); }
    pdu_writer& word(const std::string& key, const std::string& value)
    {
        return add(key, pmt::intern(value));
    }
    pdu_writer& bits(const std::string& key, const bit_vector& value)
    {
        return add(key, pmt::init_u8vector(value.size(), value));
    }
    pdu_writer& integers(const std::string& key, const std::vector<std::uint32_t>& value)
    {
        return add(key, pmt::init_u32vector(value.size(), value));
    }

    pmt::pmt_t finish(const bit_vector& payload = {}) const;

private:
    pdu_writer& add(const std::string& key, pmt::pmt_t value);

    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> d_entries;
};

struct malformed_pdu : std::exception {
};

/// Reads a PDU from anywhere. Whatever is absent, of another type or out of range throws
/// malformed_pdu.
class pdu_reader
{
public:
    explicit pdu_reader(const pmt::pmt_t& message);

    bool has(const std::string& key) const { return find(key) != nullptr; }
    std::uint64_t integer(const std::string& key, std::uint64_t max) const;
    float number(const std::string& key) const;
    bool flag(const std::string& key) const;
    bit_vector bits(const std::string& key) const { return bits_of(at(key)); }
    bit_vector payload() const { return bits_of(d_payload); }

    /// The option whose to_string() the value is.
    template <typename Options>
    auto choice(const std::string& key, const Options& options) const
    {
        const pmt::pmt_t& value = at(key);
        for (const auto option : options)
            if (pmt::eq(value, pmt::intern(to_string(option))))
                return option;
        throw malformed_pdu();
    }

private:
    const pmt::pmt_t* find(const std::string& key) const;
    const pmt::pmt_t& at(const std::string& key) const;
    static bit_vector bits_of(const pmt::pmt_t& value);

    boost::container::small_vector<std::pair<pmt::pmt_t, pmt::pmt_t>, 12> d_entries;
    pmt::pmt_t d_payload;
};

} // namespace gr::nru
