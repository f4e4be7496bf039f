#include "locations.h"

#include <stdexcept>

namespace gr::nru::app {
namespace {

namespace fs = std::filesystem;

fs::path first_with(const std::string& content, std::initializer_list<const char*> folders)
{
    for (const char* folder : folders)
        if (fs::exists(program_root() / folder / content))
            return program_root() / folder;
    throw std::runtime_error(program_root().string() + " lacks " + content +
                             "; build or install all of gr-nru");
}

} // namespace

fs::path program_root() { return fs::read_symlink("/proc/self/exe").parent_path().parent_path(); }

fs::path examples_folder() { return first_with("examples", { "share/gr-nru" }) / "examples"; }

fs::path python_folder()
{
    return first_with("gnuradio/nru/__init__.py", { "python", NRU_PYTHON_DIR });
}

fs::path python_interpreter() { return NRU_PYTHON; }

fs::path uhd_module()
{
    const std::string module = "libnru-uhd.so";
    return first_with(module, { "apps/uhd", NRU_LIBDIR "/gr-nru" }) / module;
}

fs::path emulated_usrp_plugin()
{
    const std::string plugin = "uhd/libnru-emulated-usrp.so";
    return first_with(plugin, { "lib/emulated_usrp", NRU_LIBDIR "/gr-nru" }) / plugin;
}

} // namespace gr::nru::app
