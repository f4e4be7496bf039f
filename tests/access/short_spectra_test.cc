#include "access/short_spectra.h"

#include "common/checks.h"
#include "support/random.h"

namespace gr::nru::access {
namespace {

void check_against_plain_sums(unsigned length)
{
    random_stream random(1, "test", length);
    std::vector<float> taper(length);
    for (float& value : taper)
        value = random.uniform();
    std::vector<cfloat> samples(length + 3 * short_spectra::batch_size);
    for (cfloat& value : samples)
        value = random.gaussian();
    short_spectra::batch<const cfloat*> windows;
    short_spectra::complex_batch offsets;
    for (unsigned i = 0; i < windows.size(); ++i) {
        windows[i] = &samples[3 * i];
        offsets.real[i] = random.uniform();
        offsets.imag[i] = random.uniform();
    }

    short_spectra spectra(taper);
    short_spectra::moments sums;
    // Twice, because the padding must be cleared again.
    spectra.transform(windows, sums);
    spectra.transform(windows, sums);
    const int size = spectra.size();
    for (int bin = -size / 2; bin < size / 2; ++bin) {
        short_spectra::batch<float> powers;
        spectra.band_power({ spectra.make_term(bin, 0.5) }, offsets, powers);
        const unsigned i = (bin + size) % windows.size();
        cfloat value, mean;
        float power = 0;
        for (unsigned n = 0; n < length; ++n) {
            value += taper[n] * (windows[i][n] - cfloat(offsets.real[i], offsets.imag[i])) *
                     phasor(-1.0 * bin * n / size);
            mean += taper[n] * taper[n] * windows[i][n];
            power += std::norm(taper[n] * windows[i][n]);
        }
        EXPECT_NEAR(std::sqrt(2 * powers[i]), std::abs(value), 1e-3);
        EXPECT_LT(std::abs(cfloat(sums.mean.real[i], sums.mean.imag[i]) - mean), 1e-3);
        EXPECT_NEAR(sums.power[i], power, 1e-3);
    }
}

TEST(short_spectra, agree_with_plain_sums)
{
    test::on_every_instruction_set([] {
        for (const unsigned length : { 2, 4, 30, 62, 100, 246 })
            check_against_plain_sums(length);
    });
}

} // namespace
} // namespace gr::nru::access
