#pragma once

#include <gnuradio/nru/trial.h>

namespace gr::nru {

/// What `nru sim` does, for a caller that runs the batches itself, wherever it likes. The results
/// depend on the seed alone, in whatever order the batches come back. Use it from one thread.
///
/// Wrong input throws std::invalid_argument.
class NRU_API simulation
{
public:
    /// A key of the trial with its values, each as YAML.
    using axis = std::pair<std::string, std::vector<std::string>>;

    /// The flags of `nru sim`.
    struct options {
        std::vector<axis> axes;
        std::string stop_on;
        std::uint64_t errors = 0;
        std::uint64_t max_trials = 0;
        /// Empty for none.
        std::string folder;
        bool force = false;
    };

    struct batch {
        std::size_t point = 0;
        std::uint64_t number = 0;
        std::uint64_t trials = 0;
    };

    simulation(const trial& trial, const options& options);
    ~simulation();

    /// The batch most likely to be needed that has not been taken yet.
    std::optional<batch> take_batch();
    trial trial_of(const batch& batch) const;

    /// False once its point is finished.
    bool needs(const batch& batch) const;

    /// Takes what run_batch() returned.
    void complete(const batch& batch, const std::string& counts);

    /// What `nru sim` prints for the points that are finished, from the first on.
    std::vector<std::string> lines() const;

    /// The counts of one batch, as text. It needs no simulation, and any thread may call it.
    static std::string run_batch(const trial& trial, std::uint64_t number, std::uint64_t trials);

    /// Expands "FROM:STEP:TO", or a list with commas, for the axis of a key.
    static std::vector<std::string> read_values(const std::string& text, const std::string& key);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::nru
