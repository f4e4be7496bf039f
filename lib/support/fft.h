#pragma once

#include "support/types.h"

#include <memory>

struct fftwf_plan_s;

namespace gr::nru {

/// An unnormalised, out-of-place FFTW transform with its own buffers.
class fft
{
public:
    enum class direction { forward, inverse };

    /// `estimated` plans at once and rounds the same way in every process. `measured` takes
    /// about 0.1 s and runs 10 to 30 % faster.
    enum class planning { estimated, measured };

    fft(unsigned size, direction direction, planning planning = planning::estimated);

    unsigned size() const { return d_input.size(); }
    cfloat* input() { return d_input.data(); }
    const cfloat* output() const { return d_output.data(); }

    void execute();

    /// Transforms `size()` values between other arrays, which must not overlap. They are used
    /// in place when 16-byte aligned, and go through the own buffers when not.
    void execute(const cfloat* in, cfloat* out);

private:
    struct plan_deleter {
        void operator()(fftwf_plan_s* plan) const;
    };

    aligned_vector<cfloat> d_input;
    aligned_vector<cfloat> d_output;
    std::unique_ptr<fftwf_plan_s, plan_deleter> d_plan;
};

} // namespace gr::nru
