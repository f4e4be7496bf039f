#pragma once

#include "pucch/resource.h"

#include <memory>

namespace gr::nru::pucch {

/// A resource on given PRBs. It holds whatever the payload does not change, for a whole frame.
///
/// Its values are laid out as in a burst: a row for each symbol, `width()` subcarriers long.
class waveform
{
public:
    virtual ~waveform() = default;

    const allocation& where() const { return d_where; }
    const pucch::resource& resource() const { return d_resource; }
    unsigned prb_count() const { return d_where.hops[0].prbs.size(); }
    unsigned width() const { return prb_count() * subcarriers_per_prb; }
    unsigned size() const { return d_resource.symbols * width(); }

    /// Writes size() values. `has_sr` says that the occasion is one for a scheduling request.
    virtual void modulate(slot_index slot, const uci& message, bool has_sr, cfloat* values) = 0;

protected:
    waveform(const carrier& carrier, pucch::resource resource, allocation where)
        : d_carrier(carrier), d_resource(std::move(resource)), d_where(std::move(where))
    {
    }

    unsigned hop_of(unsigned row) const { return row >= d_where.hops[0].symbols; }

    /// n_IRB, which counts from the start of the bandwidth part (TS 38.211 4.4.4.6).
    unsigned number_in_interlace(unsigned prb) const
    {
        return d_resource.is_interlaced() ? prb / d_carrier.interlace_count() : 0;
    }

    const carrier d_carrier;
    const pucch::resource d_resource;
    const allocation d_where;
};

std::unique_ptr<waveform> make_waveform(const carrier& carrier,
                                        const resource& resource,
                                        unsigned rnti,
                                        const allocation& where);

} // namespace gr::nru::pucch
