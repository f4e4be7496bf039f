#include "usrp.h"

#include "locations.h"

#include <boost/algorithm/string/trim.hpp>
#include <dlfcn.h>

#include <algorithm>
#include <map>
#include <sstream>

namespace gr::nru::app {
namespace {

/// As in UHD, the last value of a key holds.
std::map<std::string, std::string> split(const std::string& arguments)
{
    std::map<std::string, std::string> values;
    std::istringstream rest(arguments);
    for (std::string pair; std::getline(rest, pair, ',');)
        if (const std::size_t sign = pair.find('='); sign != std::string::npos)
            values[boost::trim_copy(pair.substr(0, sign))] =
                boost::trim_copy(pair.substr(sign + 1));
    return values;
}

void* load(const std::filesystem::path& module)
{
    void* handle = dlopen(module.c_str(), RTLD_NOW);
    if (handle == nullptr)
        throw std::runtime_error(dlerror());
    return handle;
}

} // namespace

bool usrp_settings::is_emulated() const { return split(arguments)["type"] == "nru_emulated"; }

bool usrp_settings::names_a_radio() const
{
    const auto values = split(arguments);
    return std::any_of(values.begin(), values.end(),
                       [](const auto& each) { return !each.second.empty(); });
}

// UHD is loaded only now, so that the other commands start without it.
std::unique_ptr<usrp> usrp::open(const usrp_settings& settings, const carrier& carrier)
{
    setenv("UHD_LOG_CONSOLE_LEVEL", "warning", 0);
    setenv("UHD_LOG_FASTPATH_DISABLE", "1", 0); // its letters L, U and O, which are counted instead
    const auto entry =
        reinterpret_cast<decltype(&nru_open_usrp)>(dlsym(load(uhd_module()), "nru_open_usrp"));
    if (entry == nullptr)
        throw std::runtime_error(dlerror());
    if (settings.is_emulated())
        load(emulated_usrp_plugin()); // it registers itself with UHD
    return std::unique_ptr<usrp>(entry(settings, carrier));
}

} // namespace gr::nru::app
