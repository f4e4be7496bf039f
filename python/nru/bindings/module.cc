#include "bindings.h"

PYBIND11_MODULE(nru_python, module)
{
    using namespace gr::nru::python;
    module.attr("__version__") = NRU_VERSION;
    bind_trial(module);
    bind_simulation(module);
    bind_blocks(module);
    bind_radio(module);
}
