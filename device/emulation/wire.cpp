#include "device/emulation/wire.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cmath>

#include "core/base/input_error.h"
#include "device/transport/pseudo_terminal.h"

namespace tactus {
namespace {

class TerminalWire : public Wire {
public:
    explicit TerminalWire(int baud) { terminal_.set_baud(baud); }

    std::string address() const override { return terminal_.path(); }
    bool host_is_listening() override { return terminal_.host_is_listening(); }
    std::string read() override { return terminal_.read(); }
    size_t write(std::string_view bytes) override { return terminal_.write(bytes); }
    std::optional<int> host_baud() const override { return terminal_.baud(); }

private:
    PseudoTerminal terminal_;
};

class TcpWire : public Wire {
public:
    explicit TcpWire(uint16_t port) : server_(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
        sockaddr_in place{.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
        auto* any_place = reinterpret_cast<sockaddr*>(&place);
        socklen_t size = sizeof(place);
        switch_on(server_, SOL_SOCKET, SO_REUSEADDR);
        if (bind(server_, any_place, size) != 0 || listen(server_, 1) != 0 ||
            getsockname(server_, any_place, &size) != 0) {
            const int error = errno;
            close(server_);
            throw InputError::from_system(error, fmt::format("port {}", port), "cannot listen");
        }
        port_ = ntohs(place.sin_port);
    }

    ~TcpWire() override {
        hang_up();
        close(server_);
    }

    TcpWire(const TcpWire&) = delete;
    TcpWire& operator=(const TcpWire&) = delete;

    std::string address() const override { return fmt::format("tcp/127.0.0.1:{}", port_); }

    bool host_is_listening() override {
        if (host_ >= 0) return true;
        host_ = accept4(server_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (host_ >= 0) switch_on(host_, IPPROTO_TCP, TCP_NODELAY);
        return host_ >= 0;
    }

    std::string read() override {
        std::array<char, 4096> bytes{};
        const ssize_t count = recv(host_, bytes.data(), bytes.size(), 0);
        if (count == 0 || (count < 0 && errno != EAGAIN)) hang_up();
        return {bytes.data(), static_cast<size_t>(std::max<ssize_t>(count, 0))};
    }

    size_t write(std::string_view bytes) override {
        return std::max<ssize_t>(send(host_, bytes.data(), bytes.size(), MSG_NOSIGNAL), 0);
    }

private:
    static void switch_on(int socket, int level, int option) {
        const int on = 1;
        setsockopt(socket, level, option, &on, sizeof(on));
    }

    void hang_up() {
        if (host_ >= 0) close(std::exchange(host_, -1));
    }

    int server_;
    int host_ = -1;
    uint16_t port_ = 0;
};

}  // namespace

std::unique_ptr<Wire> make_terminal_wire(int baud) {
    return std::make_unique<TerminalWire>(baud);
}

std::unique_ptr<Wire> make_tcp_wire(uint16_t port) {
    return std::make_unique<TcpWire>(port);
}

std::string as_heard_at(std::string_view bytes, double sent_baud, double heard_baud) {
    constexpr size_t frame_bits = 10;
    if (sent_baud == heard_baud || heard_baud <= 0) return std::string(bytes);

    // Times are in the sender's bits. The line rests high, and a frame is a low bit, the byte from its lowest, a high
    // bit.
    const auto is_high = [&](double time) {
        const auto bit = static_cast<size_t>(time);
        if (bit / frame_bits >= bytes.size()) return true;
        const unsigned frame = 0x200U | static_cast<uint8_t>(bytes[bit / frame_bits]) << 1U;
        return (frame >> bit % frame_bits & 1U) != 0;
    };
    const double bit_time = sent_baud / heard_baud;
    std::string heard;
    for (size_t bit = 0; bit < frame_bits * bytes.size(); ++bit) {
        const auto edge = static_cast<double>(bit);
        if (is_high(edge) || (bit > 0 && !is_high(edge - 1)) || is_high(edge + bit_time / 2)) continue;
        unsigned byte = 0;
        for (unsigned i = 0; i < 8; ++i) byte |= static_cast<unsigned>(is_high(edge + (1.5 + i) * bit_time)) << i;
        heard += static_cast<char>(byte);
        bit = static_cast<size_t>(edge + (frame_bits - 0.5) * bit_time);
    }
    return heard;
}

}  // namespace tactus
