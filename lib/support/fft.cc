#include "support/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <mutex>

namespace gr::nru {
namespace {

fftwf_complex* as_fftw(const cfloat* values)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<cfloat*>(values));
}

bool is_aligned(const cfloat* values) { return fftwf_alignment_of(*as_fftw(values)) == 0; }

} // namespace

fft::fft(unsigned size, direction direction, planning planning) : d_input(size), d_output(size)
{
    // The planner is shared with every other user of FFTW in the process.
    static std::once_flag once;
    std::call_once(once, fftwf_make_planner_thread_safe);

    d_plan.reset(fftwf_plan_dft_1d(size, as_fftw(d_input.data()), as_fftw(d_output.data()),
                                   direction == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD,
                                   planning == planning::measured ? FFTW_MEASURE : FFTW_ESTIMATE));
    std::fill(d_input.begin(), d_input.end(), cfloat{});
}

void fft::plan_deleter::operator()(fftwf_plan_s* plan) const { fftwf_destroy_plan(plan); }

void fft::execute() { fftwf_execute(d_plan.get()); }

void fft::execute(const cfloat* in, cfloat* out)
{
    if (!is_aligned(in)) {
        std::copy_n(in, size(), d_input.begin());
        in = d_input.data();
    }
    cfloat* target = is_aligned(out) ? out : d_output.data();
    fftwf_execute_dft(d_plan.get(), as_fftw(in), as_fftw(target));
    if (target != out)
        std::copy_n(target, size(), out);
}

} // namespace gr::nru
