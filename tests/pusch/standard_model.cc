#include "pusch/standard_model.h"

#include "coding/low_papr.h"

#include <numeric>

namespace gr::nru::pusch::test {
namespace {

using cdouble = std::complex<double>;
using bits = std::vector<int>;
using elements = std::vector<unsigned>;

/// The placeholders.
constexpr int x = 2, y = 3;

/// TS 38.211 5.2.1.
bits pseudo_random(std::uint64_t c_init, unsigned length)
{
    bits x1(1631 + length), x2(x1.size()), c(length);
    x1[0] = 1;
    for (unsigned i = 0; i < 31; ++i)
        x2[i] = c_init >> i & 1;
    for (unsigned n = 0; n + 31 < x1.size(); ++n) {
        x1[n + 31] = (x1[n + 3] + x1[n]) % 2;
        x2[n + 31] = (x2[n + 3] + x2[n + 2] + x2[n + 1] + x2[n]) % 2;
    }
    for (unsigned n = 0; n < length; ++n)
        c[n] = (x1[n + 1600] + x2[n + 1600]) % 2;
    return c;
}

/// TS 38.211 5.1.3 to 5.1.6.
cdouble modulation_symbol(const int* b, unsigned order)
{
    const auto axis = [&](unsigned first) {
        const auto s = [&](unsigned i) { return 1 - 2 * b[first + i]; };
        if (order == 2)
            return s(0) / std::sqrt(2);
        if (order == 4)
            return s(0) * (2 - s(2)) / std::sqrt(10);
        if (order == 6)
            return s(0) * (4 - s(2) * (2 - s(4))) / std::sqrt(42);
        return s(0) * (8 - s(2) * (4 - s(4) * (2 - s(6)))) / std::sqrt(170);
    };
    return { axis(0), axis(1) };
}

class model
{
public:
    model(const model_case& given, const config& config)
        : d_given(given), d_config(config), d_order(given.bits_per_symbol),
          d_subcarriers(12 * given.prbs.size()), d_for_data(14), d_for_uci(14)
    {
        for (unsigned l = given.first_symbol; l < given.end_symbol; ++l)
            for (unsigned k = 0; k < d_subcarriers; ++k) {
                if (!has_dmrs(l))
                    d_for_uci[l].push_back(k);
                if (!has_dmrs(l) || (config.dmrs.cdm_groups == 1 && k % 2 == 1))
                    d_for_data[l].push_back(k);
            }
    }

    /// TS 38.212 6.2.7.
    void multiplex(const payload& payload, unsigned rv)
    {
        bit_vector uci = payload.cg_uci;
        uci.insert(uci.end(), payload.harq_ack.begin(), payload.harq_ack.end());
        const unsigned beta = uci.size() == payload.cg_uci.size() ? d_config.uci.cg_uci_beta_offset
                              : uci.size() <= 2                   ? d_config.uci.beta_offsets[0]
                              : uci.size() <= 11                  ? d_config.uci.beta_offsets[1]
                                                                  : d_config.uci.beta_offsets[2];
        auto left = d_for_data;
        if (uci.size() > 2) {
            const auto taken = choose(d_for_uci, symbols_for(uci.size(), beta));
            write(taken, code_uci(uci, count(taken)));
            for (unsigned l = 0; l < 14; ++l)
                for (const unsigned k : taken[l])
                    left[l].erase(std::find(left[l].begin(), left[l].end(), k));
        }
        write(left, code_data(payload.transport_block, count(left), rv));
        if (uci.size() == 1 || uci.size() == 2) {
            const auto reserved = choose(d_for_uci, symbols_for(2, beta));
            const auto taken = choose(reserved, symbols_for(uci.size(), beta));
            write(taken, code_uci(uci, count(taken)));
        }
    }

    /// TS 38.211 6.3.1.1 to 6.3.1.7.
    void map_data(unsigned rnti, element_map& result) const
    {
        bits b;
        for (const auto& element : d_bits)
            b.insert(b.end(), element.second.begin(), element.second.end());
        const bits c = pseudo_random(rnti * 32768 + d_config.data_scrambling_id, b.size());
        for (unsigned i = 0; i < b.size(); ++i)
            b[i] = b[i] == x ? 1 : b[i] == y ? b[i - 1] : (b[i] + c[i]) % 2;

        const int* next = b.data();
        for (unsigned l = 0; l < 14; ++l) {
            std::vector<cdouble> d(d_for_data[l].size());
            for (auto& value : d)
                value = modulation_symbol(std::exchange(next, next + d_order), d_order);
            for (unsigned k = 0; k < d.size(); ++k)
                result[{ l, subcarrier(d_for_data[l][k]) }] =
                    d_config.transform_precoding ? precoded(d, k) : d[k];
        }
    }

    /// TS 38.211 6.4.1.1.
    void map_dmrs(const carrier& carrier, unsigned slot_in_frame, element_map& result) const
    {
        const double beta = d_config.dmrs.cdm_groups == 2 ? std::pow(10, 3.0 / 20) : 1;
        const std::uint64_t id = d_config.dmrs.scrambling_id;
        for (const unsigned l : d_given.dmrs_symbols) {
            const unsigned t = 14 * slot_in_frame + l;
            const bits c = pseudo_random(
                (131072 * (t + 1) * (2 * id + 1) + 2 * id + d_config.dmrs.n_scid) % (1ULL << 31),
                12 * (carrier.start_crb + carrier.n_prb));
            const auto low_papr = d_config.transform_precoding ? hopped(t) : std::vector<cfloat>();
            for (unsigned k = 0; k < d_subcarriers; k += 2) {
                const unsigned n = (12 * carrier.start_crb + subcarrier(k)) / 2;
                const cdouble r =
                    low_papr.empty()
                        ? cdouble(1 - 2 * c[2 * n], 1 - 2 * c[2 * n + 1]) / std::sqrt(2)
                        : cdouble(low_papr[k / 2]);
                result[{ l, subcarrier(k) }] = beta * r;
            }
        }
    }

private:
    bool has_dmrs(unsigned l) const
    {
        return std::count(d_given.dmrs_symbols.begin(), d_given.dmrs_symbols.end(), l) > 0;
    }

    unsigned subcarrier(unsigned k) const { return 12 * d_given.prbs[k / 12] + k % 12; }

    static unsigned count(const std::vector<elements>& sets, unsigned from = 0)
    {
        return std::accumulate(sets.begin() + from, sets.end(), 0U,
                               [](unsigned sum, const elements& set) { return sum + set.size(); });
    }

    static cdouble precoded(const std::vector<cdouble>& d, unsigned k)
    {
        cdouble sum = 0;
        for (unsigned i = 0; i < d.size(); ++i)
            sum += d[i] * std::polar(1.0, -2 * pi * i * k / d.size());
        return sum / std::sqrt(d.size());
    }

    std::vector<cfloat> hopped(unsigned t) const
    {
        const unsigned id = d_config.dmrs.scrambling_id, length = d_subcarriers / 2;
        unsigned f = 0, v = 0;
        if (d_config.dmrs.hopping == dmrs_hopping::group) {
            const bits c = pseudo_random(id / 30, 8 * t + 8);
            for (unsigned m = 0; m < 8; ++m)
                f += c[8 * t + m] << m;
        }
        if (d_config.dmrs.hopping == dmrs_hopping::sequence && length >= 72)
            v = pseudo_random(id, t + 1)[t];
        return low_papr_sequence((f % 30 + id) % 30, v, length);
    }

    /// Q' of TS 38.212 6.3.2.4.1.1.
    unsigned symbols_for(unsigned size, unsigned beta_index) const
    {
        const double betas[] = { 1,  2,      2.5,    3.125, 4,  5,  6.25, 8,
                                 10, 12.625, 15.875, 20,    31, 50, 80,   126 };
        const unsigned crc = size >= 20 ? 11 : size >= 12 ? 6 : 0;
        const unsigned after_dmrs = count(d_for_uci, d_given.dmrs_symbols.front());
        return std::min(std::ceil((size + crc) * betas[beta_index] * count(d_for_uci) /
                                  d_given.code_block_bits),
                        std::ceil(d_config.uci.scaling_percent * after_dmrs / 100.0));
    }

    /// The loop that steps 1, 2, 2A and 5 share.
    std::vector<elements> choose(const std::vector<elements>& from, unsigned symbols) const
    {
        std::vector<elements> chosen(14);
        const unsigned total = symbols * d_order;
        for (unsigned l = d_given.dmrs_symbols.front() + 1, done = 0; done < total; ++l) {
            const unsigned room = from.at(l).size() * d_order;
            const unsigned d = total - done >= room ? 1 : room / (total - done);
            const unsigned taken =
                total - done >= room ? from[l].size() : divide_up(total - done, d_order);
            for (unsigned j = 0; j < taken; ++j, done += d_order)
                chosen[l].push_back(from[l][j * d]);
        }
        return chosen;
    }

    void write(const std::vector<elements>& where, const bits& coded)
    {
        auto next = coded.begin();
        for (unsigned l = 0; l < 14; ++l)
            for (const unsigned k : where[l]) {
                d_bits[{ l, k }].assign(next, next + d_order);
                next += d_order;
            }
    }

    bits code_uci(const bit_vector& c, unsigned symbols) const
    {
        if (c.size() > 2) {
            bit_vector coded(symbols * d_order);
            uci_encoder(c.size(), coded.size()).encode(c, coded.data());
            return { coded.begin(), coded.end() };
        }
        const int c2 = (c.front() + c.back()) % 2;
        const std::vector<bits> pairs =
            c.size() == 1 ? std::vector<bits>{ { c[0], y } }
                          : std::vector<bits>{ { c[0], c[1] }, { c2, c[0] }, { c[1], c2 } };
        bits coded;
        for (unsigned i = 0; i < symbols; ++i) {
            coded.insert(coded.end(), pairs[i % pairs.size()].begin(),
                         pairs[i % pairs.size()].end());
            coded.resize((i + 1) * d_order, x);
        }
        return coded;
    }

    bits code_data(const bit_vector& tb, unsigned symbols, unsigned rv) const
    {
        const double rate =
            look_up_mcs(d_config.table, d_config.transform_precoding, d_config.mcs).code_rate;
        std::vector<std::uint8_t> labels(symbols);
        ldpc::transport_encoder({ d_given.tbs, rate, d_config.harq.max_cbgs })
            .encode(tb, { d_order, symbols, rv, d_given.cbgti }, labels.data());
        bits coded;
        for (unsigned i = 0; i < symbols * d_order; ++i)
            coded.push_back(labels[i / d_order] >> i % d_order & 1);
        return coded;
    }

    const model_case& d_given;
    const config& d_config;
    unsigned d_order;
    unsigned d_subcarriers;
    std::vector<elements> d_for_data;
    std::vector<elements> d_for_uci;
    std::map<std::pair<unsigned, unsigned>, bits> d_bits;
};

} // namespace

element_map standard_pusch(const model_case& given,
                           const carrier& carrier,
                           const config& config,
                           unsigned rnti,
                           slot_index slot,
                           unsigned rv,
                           const payload& payload)
{
    model model(given, config);
    element_map result;
    model.multiplex(payload, rv);
    model.map_data(rnti, result);
    model.map_dmrs(carrier, slot % (10 * carrier.scs_khz / 15), result);
    return result;
}

} // namespace gr::nru::pusch::test
