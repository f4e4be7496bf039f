#pragma once

#include <gnuradio/block.h>
#include <gnuradio/hier_block2.h>
#include <gnuradio/nru/trial.h>

// The UE's side: uci_source -> lbt_gate -> modulators -> interlace_mapper -> ofdm_mod.
//
// Where a block takes `rntis`, it has a stream for each, and an empty list means all UEs of the
// trial. docs/blocks.md describes the streams, tags and messages.

namespace gr::nru {

enum class payload_source {
    /// Fixed, pseudo-random or a live HARQ-ACK codebook, as the trial says.
    trial,
    /// A PDU for each occasion. The source waits for it, and ends when its sender does.
    pdus,
    /// Likewise, but the UE stays silent while it has none.
    pdus_or_silence,
};

/// What the UEs have to send, an item for each slot.
/// Messages in: `pdus`, and for a closed loop `results` and `decisions`. Out: `sent`.
class NRU_API uci_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<uci_source>;

    /// With `slots` 0 it never ends.
    static sptr make(const trial& trial,
                     const std::vector<unsigned>& rntis = {},
                     std::uint64_t slots = 0,
                     std::uint64_t first_slot = 0,
                     payload_source payloads = payload_source::trial);

    /// Messages that were not what their port takes, and PDUs that found the queue full.
    virtual std::uint64_t malformed_messages() const = 0;
    virtual std::uint64_t refused_pdus() const = 0;
};

/// Lets each burst through or withholds it, and picks its RB set and starting position. The last
/// input takes the states from an lbt_detector. Messages out: `decisions` and `audits`.
class NRU_API lbt_gate : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<lbt_gate>;

    /// `hears_itself` leaves the UEs' own bursts out of the sensing, as a real radio needs.
    static sptr
    make(const trial& trial, const std::vector<unsigned>& rntis = {}, bool hears_itself = false);
};

/// One UE's PUCCH as resource elements, an item for each slot.
class NRU_API pucch_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pucch_modulator>;
    static sptr make(const trial& trial, unsigned rnti);
};

/// Its PUSCH, with any HARQ-ACK on it.
class NRU_API pusch_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pusch_modulator>;
    static sptr make(const trial& trial, unsigned rnti);
};

/// The beacon of `sync.mode: beacon`, from the stream of the trial's first UE.
class NRU_API beacon_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<beacon_modulator>;
    static sptr make(const trial& trial);
};

/// Adds the bursts of any number of modulators into a grid: an item for each OFDM symbol.
class NRU_API interlace_mapper : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<interlace_mapper>;
    static sptr make(const trial& trial);
};

/// Grid in, samples out. At the default gain no sample exceeds full scale.
class NRU_API ofdm_mod : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_mod>;

    /// `gain_db` adds to the trial's.
    static sptr make(const trial& trial, double gain_db = 0);
    virtual void set_gain_db(double gain_db) = 0;
};

/// All of the above. With an `lbt.type` other than none, its one input takes the detector's states.
/// Messages in: `pdus`, `results`. Out: `sent`, `decisions`, `audits`.
class NRU_API transmitter : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<transmitter>;

    /// `output_per_ue` gives each UE its own output, so that each can fade by itself.
    static sptr make(const trial& trial,
                     const std::vector<unsigned>& rntis = {},
                     std::uint64_t slots = 0,
                     std::uint64_t first_slot = 0,
                     payload_source payloads = payload_source::trial,
                     bool output_per_ue = false,
                     bool hears_itself = false);

    virtual void set_gain_db(double gain_db) = 0;
    virtual uci_source::sptr source() const = 0;
};

} // namespace gr::nru
