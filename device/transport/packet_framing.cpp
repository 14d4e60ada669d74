#include "device/transport/packet_framing.h"

#include <utility>

namespace tactus {
namespace {

constexpr char end = '\xC0';
constexpr char escape = '\xDB';
constexpr char escaped_end = '\xDC';
constexpr char escaped_escape = '\xDD';

/// The endpoint, and the longest value that an attribute can have.
constexpr size_t longest_frame = 1 + 512;

class FramedTransport : public Transport, Transport::Listener {
public:
    FramedTransport(const MakeStream& make_stream, Transport::Listener& listener)
        : listener_(listener), stream_(make_stream(*this)) {}

    void open() override { stream_->open(); }
    void write(std::string_view bytes) override { stream_->write(frame_packet(0, bytes)); }
    void close() override { stream_->close(); }

private:
    void link_opened() override { listener_.link_opened(); }
    void battery_reported(int percent) override { listener_.battery_reported(percent); }
    void link_closed(const std::string& cause) override { listener_.link_closed(cause); }
    void bytes_received(size_t /*endpoint*/, std::string_view bytes) override {
        reader_.read(bytes, std::bind_front(&Transport::Listener::bytes_received, &listener_));
    }

    Transport::Listener& listener_;
    PacketReader reader_;
    std::unique_ptr<Transport> stream_;
};

}  // namespace

std::string frame_packet(size_t endpoint, std::string_view packet) {
    std::string frame{end, static_cast<char>(endpoint)};
    for (const char byte : packet) {
        if (byte == end || byte == escape) frame += escape;
        frame += byte == end ? escaped_end : byte == escape ? escaped_escape : byte;
    }
    return frame + end;
}

void PacketReader::read(std::string_view bytes, const std::function<void(size_t, std::string_view)>& take) {
    for (const char byte : bytes) {
        const bool was_escaped = std::exchange(escaped_, byte == escape);
        if (byte == end) {
            const std::string frame = std::exchange(frame_, {});
            if (frame.size() > 1 && frame.size() <= longest_frame)
                take(static_cast<uint8_t>(frame[0]), frame.substr(1));
        } else if (!escaped_ && frame_.size() <= longest_frame) {
            frame_ += !was_escaped ? byte : byte == escaped_end ? end : escape;
        }
    }
}

std::unique_ptr<Transport> make_framed_transport(const MakeStream& make_stream, Transport::Listener& listener) {
    return std::make_unique<FramedTransport>(make_stream, listener);
}

}  // namespace tactus
