#pragma once

#include "carrier/carrier_reader.h"
#include "carrier/grid.h"
#include "pucch/config.h"
#include "pucch/resource_reader.h"

#include <nlohmann/json.hpp>

namespace gr::nru::pucch {

inline resource resource_from(const std::string& yaml, const carrier& carrier)
{
    return read_resource({ field(document::parse(yaml, "pucch")), resource_keys() }, carrier);
}

inline config
fixed_size(const resource& resource, unsigned bits, bool has_sr = false, unsigned rnti = 1)
{
    return { rnti, { { bits, resource } }, bits, has_sr, {}, {} };
}

/// One line of a vector file.
struct vector_case {
    explicit vector_case(const nlohmann::json& line)
        : carrier(read_carrier(field(document::parse(line["trial"]["carrier"].dump(), "carrier")))),
          slot(line["slot"]), grid(carrier)
    {
        const auto& ue = line["trial"]["ues"][0];
        const std::string sr = ue["uci"].value("sr", "none");
        message = { to_bits(ue["uci"].value("payload", "")), sr == "positive" };
        config = fixed_size(resource_from(ue["pucch"].dump(), carrier), message.bits.size(),
                            sr != "none", ue["rnti"]);
        for (const auto& element : line["re"])
            grid.symbol(0, element[0])[element[1].get<unsigned>()] = { element[2], element[3] };
    }

    nru::carrier carrier;
    slot_index slot;
    resource_grid grid;
    uci message;
    pucch::config config;
};

} // namespace gr::nru::pucch
