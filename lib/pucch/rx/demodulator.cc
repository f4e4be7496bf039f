#include "pucch/rx/demodulator.h"

#include "pucch/rx/coded_demodulator.h"
#include "pucch/rx/sequence_demodulator.h"

namespace gr::nru::pucch {

void evidence::know_all_rows(const waveform& waveform)
{
    known.numbers.clear();
    known.type =
        waveform.resource().format >= 3 ? known_rows::modulus::varying : known_rows::modulus::unit;
    for (unsigned row = 0; row < waveform.resource().symbols; ++row)
        known.add(row, &values[row * waveform.width()]);
}

std::unique_ptr<demodulator> make_demodulator(waveform& waveform, unsigned antennas)
{
    if (auto* coded = dynamic_cast<coded_waveform*>(&waveform))
        return std::make_unique<coded_demodulator>(*coded, antennas);
    return std::make_unique<sequence_demodulator>(dynamic_cast<sequence_waveform&>(waveform),
                                                  antennas);
}

} // namespace gr::nru::pucch
