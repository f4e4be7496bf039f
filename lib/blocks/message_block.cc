#include "blocks/message_block.h"

#include "blocks/streams.h"

#include <gnuradio/block_registry.h>

namespace gr::nru {

message_block::message_block()
{
    set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t&) {
        ++d_endings;
        on_ending();
    });
}

void message_block::mark_as_side_channel(gr::block& sender, const pmt::pmt_t& port)
{
    for (pmt::pmt_t rest = sender.message_subscribers(port); pmt::is_pair(rest);
         rest = pmt::cdr(rest))
        if (const auto target = std::dynamic_pointer_cast<message_block>(
                global_block_registry.block_lookup(pmt::caar(rest))))
            ++target->d_side_channels;
}

void message_block::listen(const std::string& port, std::function<bool(const pmt::pmt_t&)> handler)
{
    message_port_register_in(pmt::intern(port));
    set_msg_handler(pmt::intern(port), [this, port,
                                        handler = std::move(handler)](const pmt::pmt_t& message) {
        if (!handler(message) && d_malformed++ == 0)
            d_logger->warn(
                "a message on `{}` is not what that port takes; such are counted and passed over",
                port);
    });
}

void message_block::drain(const std::string& port)
{
    const pmt::pmt_t name = pmt::intern(port);
    while (const pmt::pmt_t message = delete_head_nowait(name))
        dispatch_msg(name, message);
}

void message_block::finish() { system_handler(pmt::cons(pmt::intern("done"), pmt::from_long(1))); }

message_sink::message_sink(std::function<void(const pmt::pmt_t&)> take)
    : gr::block("nru_message_sink", no_streams(), no_streams())
{
    listen("in", [this, take = std::move(take)](const pmt::pmt_t& message) {
        try {
            if (error().empty())
                take(message);
        } catch (const std::exception& thrown) {
            const std::lock_guard lock(d_mutex);
            d_error = thrown.what();
        }
        return true;
    });
}

std::string message_sink::error() const
{
    const std::lock_guard lock(d_mutex);
    return d_error;
}

bool message_sink::stop()
{
    drain("in");
    return true;
}

} // namespace gr::nru
