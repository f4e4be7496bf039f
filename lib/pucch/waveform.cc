#include "pucch/waveform.h"

#include "pucch/format2.h"
#include "pucch/formats_0_1.h"
#include "pucch/formats_3_4.h"

namespace gr::nru::pucch {

std::unique_ptr<waveform> make_waveform(const carrier& carrier,
                                        const resource& resource,
                                        unsigned rnti,
                                        const allocation& where)
{
    if (!resource.is_coded())
        return std::make_unique<sequence_waveform>(carrier, resource, where);
    if (resource.format == 2)
        return std::make_unique<format2_waveform>(carrier, resource, rnti, where);
    return std::make_unique<dft_spread_waveform>(carrier, resource, rnti, where);
}

} // namespace gr::nru::pucch
