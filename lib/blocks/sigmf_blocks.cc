#include <gnuradio/nru/air.h>

#include "api/read_options.h"
#include "blocks/sample_clock.h"
#include "blocks/streams.h"
#include "iq/carrier_stream.h"
#include "trial/result_folder.h"

#include <mutex>

namespace gr::nru {
namespace {

/// An error of a file ends the flowgraph in good order, and is kept for whoever runs it.
template <typename Interface>
class file_block : public Interface
{
public:
    std::string error() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_error;
    }

protected:
    template <typename Work>
    int guarded(Work work)
    {
        try {
            return work();
        } catch (const std::exception& thrown) {
            this->d_logger->error("{}", thrown.what());
            const std::lock_guard lock(d_mutex);
            d_error = thrown.what();
            return gr::block::WORK_DONE;
        }
    }

private:
    mutable std::mutex d_mutex;
    std::string d_error;
};

class sigmf_source_impl : public file_block<sigmf_source>
{
public:
    sigmf_source_impl(const trial& trial, std::unique_ptr<iq::carrier_stream> stream)
        : gr::block("nru_sigmf_source",
                    no_streams(),
                    gr::io_signature::make(1, stream->recording().info().antennas, sizeof(cfloat))),
          d_rate(trial.sample_rate()), d_stream(std::move(stream))
    {
        buffer_slots(*this, trial.samples_per_slot());
    }

    unsigned antennas() const override { return d_stream->recording().info().antennas; }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        return guarded([&] {
            int produced = 0;
            while (produced < room && (d_given < d_chunk.count || read_chunk(produced))) {
                const std::size_t count =
                    std::min<std::size_t>(room - produced, d_chunk.count - d_given);
                for (unsigned antenna = 0; antenna < outputs.size(); ++antenna)
                    std::copy_n(d_chunk.antenna[antenna] + d_given, count,
                                static_cast<cfloat*>(outputs[antenna]) + produced);
                d_given += count;
                produced += count;
            }
            return produced > 0 ? produced : static_cast<int>(WORK_DONE);
        });
    }

    bool stop() override
    {
        for (const auto& warning : d_stream->recording().warnings())
            d_logger->warn("{}", warning);
        return true;
    }

private:
    bool read_chunk(int position)
    {
        const auto chunk = d_stream->read();
        if (!chunk)
            return false;
        if (d_chunk.count == 0 || chunk->first != d_chunk.end())
            add_item_tag(0, nitems_written(0) + position, tag_keys::rx_time(),
                         time_of_sample(chunk->first, d_rate));
        d_chunk = *chunk;
        d_given = 0;
        return true;
    }

    const double d_rate;
    std::unique_ptr<iq::carrier_stream> d_stream;
    iq::chunk d_chunk;
    std::size_t d_given = 0;
};

class sigmf_sink_impl : public file_block<sigmf_sink>
{
public:
    sigmf_sink_impl(const std::string& path,
                    const iq::write_options& options,
                    iq::sample_index end,
                    std::optional<double> start_time)
        : gr::block("nru_sigmf_sink", streams(options.antennas, sizeof(cfloat)), no_streams()),
          d_clock(options.rate, start_time), d_writer(path, options), d_end(end)
    {
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), 1);
    }

    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star&) override
    {
        return guarded([&] {
            iq::chunk chunk =
                d_clock.next(*this, inputs, *std::min_element(available.begin(), available.end()));
            const std::size_t count = chunk.count;
            if (chunk.antenna[0] != nullptr && chunk.first < d_end) {
                chunk.count = std::min<std::size_t>(count, d_end - chunk.first);
                d_writer.write(chunk);
            }
            d_clock.consume(*this, count);
            return 0;
        });
    }

    bool stop() override
    {
        if (error().empty())
            guarded([&] {
                d_writer.finish();
                return 0;
            });
        if (d_writer.clipped_samples() > 0)
            d_logger->warn("{}: {} samples were clipped", d_writer.path(),
                           d_writer.clipped_samples());
        if (d_writer.unmarked_gap_samples() > 0)
            d_logger->warn("{}: {} samples are missing, which a raw file cannot show",
                           d_writer.path(), d_writer.unmarked_gap_samples());
        return true;
    }

private:
    sample_clock d_clock;
    iq::writer d_writer;
    const iq::sample_index d_end;
};

} // namespace

sigmf_source::sptr
sigmf_source::make(const trial& trial, const std::string& path, const recording_format& format)
{
    return gnuradio::make_block_sptr<sigmf_source_impl>(
        trial, std::make_unique<iq::carrier_stream>(path, read_options_of(format),
                                                    trial.config().carrier));
}

sigmf_sink::sptr sigmf_sink::make(const trial& trial,
                                  const std::string& path,
                                  unsigned antennas,
                                  const std::string& sample_type,
                                  bool overwrite,
                                  std::uint64_t max_slots,
                                  std::uint64_t first_slot,
                                  std::optional<double> start_time)
{
    iq::write_options options =
        recording_options(trial.config(), checked_antennas(antennas), first_slot);
    options.format = sample_type;
    options.overwrite = overwrite;
    const iq::sample_index end = max_slots == 0 || max_slots > max_slot
                                     ? iq::max_sample_index
                                     : max_slots * trial.samples_per_slot();
    return gnuradio::make_block_sptr<sigmf_sink_impl>(path, options, end, start_time);
}

} // namespace gr::nru
