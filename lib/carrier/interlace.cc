#include "carrier/interlace.h"

namespace gr::nru {

rb_set_list rb_sets(const carrier& carrier)
{
    if (carrier.scs_khz == 15 && carrier.n_prb == 216)
        return { { 0, 105 }, { 111, 105 } };
    if (carrier.scs_khz == 30) {
        switch (carrier.n_prb) {
        case 106:
            return { { 0, 50 }, { 56, 50 } };
        case 162:
            return { { 0, 50 }, { 56, 50 }, { 112, 50 } };
        case 217:
            return { { 0, 50 }, { 56, 50 }, { 111, 50 }, { 167, 50 } };
        case 273:
            return { { 0, 50 }, { 56, 50 }, { 112, 49 }, { 167, 50 }, { 223, 50 } };
        default:
            break;
        }
    }
    return { { 0, carrier.n_prb } };
}

prb_list interlace_prbs(const carrier& carrier, unsigned interlace, prb_range range)
{
    prb_list prbs;
    for (unsigned prb = range.first; prb < range.end(); ++prb)
        if ((carrier.start_crb + prb) % carrier.interlace_count() == interlace)
            prbs.push_back(prb);
    return prbs;
}

prb_list interlace_prbs(const carrier& carrier, unsigned interlace, unsigned rb_set)
{
    return interlace_prbs(carrier, interlace, rb_sets(carrier).at(rb_set));
}

} // namespace gr::nru
