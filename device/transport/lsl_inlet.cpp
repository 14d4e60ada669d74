#include "device/transport/lsl_inlet.h"

#include <QObject>

#include <algorithm>
#include <array>
#include <bit>
#include <thread>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/record.h"

namespace tactus {
namespace {

static_assert(std::endian::native == std::endian::little);

/// No call into liblsl waits longer, so that the link can be closed quickly.
constexpr double step_s = 0.1;

/// A stream on the local network answers within a second. A type waits that long for a stream of that name, or a rival.
constexpr double answering_s = 1;
constexpr double searching_s = 5;
constexpr double connecting_s = 5;
constexpr int32_t buffered_s = 30;
constexpr size_t most_values_a_packet = 8192;

std::string one_line(const char* text) {
    std::string line = to_utf8(text);
    std::ranges::replace_if(
        line, [](char letter) { return letter >= 0 && letter < ' '; }, ' ');
    return line;
}

std::string description_of(lsl::StreamInfo* info) {
    const lsl::Library& api = lsl::library();
    std::string text = fmt::format("{}\n{}\n", api.get_nominal_srate(info), one_line(api.get_type(info)));
    lsl::Element* channel = api.child(api.child(api.get_desc(info), "channels"), "channel");
    for (int i = 0; i < api.get_channel_count(info); ++i, channel = api.next_sibling_n(channel, "channel")) {
        const auto field = [&](const char* name) { return one_line(api.child_value_n(channel, name)); };
        text += fmt::format("{}\t{}\t{}\n", field("label"), field("unit"), field("type"));
    }
    return text;
}

/// Calls into liblsl on a thread of its own, and hands what comes to the thread that made it.
class LslTransport : public Transport {
public:
    LslTransport(std::string name, Listener& listener) : name_(std::move(name)), listener_(listener) {}

    void open() override {
        reader_ = std::jthread([this](const std::stop_token& stop) {
            try {
                if (const std::optional<LslStream> stream = find(stop)) read(*stream, stop);
            } catch (const InputError& error) {
                post([this, error] {
                    is_worth_retrying_ = error.cause() != ErrorCause::not_found;
                    listener_.link_closed(error.what());
                });
            }
        });
    }

    void write(std::string_view /*bytes*/) override {}
    void close() override { reader_.request_stop(); }
    bool is_worth_retrying() const override { return is_worth_retrying_; }

private:
    void post(std::function<void()> job) {
        const auto unless_closed = [this, job = std::move(job)] {
            if (!reader_.get_stop_token().stop_requested()) job();
        };
        QMetaObject::invokeMethod(&context_, unless_closed, Qt::QueuedConnection);
    }

    std::vector<LslStream> matching(const std::vector<LslStream>& streams, std::string LslStream::*field) const {
        std::vector<LslStream> found;
        std::ranges::copy_if(streams, std::back_inserter(found),
                             [&](const LslStream& stream) { return lowercase(stream.*field) == lowercase(name_); });
        return found;
    }

    /// Of two streams that fit, either could be another person's.
    std::optional<LslStream> find(const std::stop_token& stop) const {
        const LslSearch search;
        for (int step = 1; !stop.stop_requested(); ++step) {
            std::this_thread::sleep_for(std::chrono::duration<double>(step_s));
            const std::vector<LslStream> streams = search.streams();
            std::vector<LslStream> found = matching(streams, &LslStream::name);
            if (found.empty() && step * step_s >= answering_s) found = matching(streams, &LslStream::type);
            if (found.size() == 1) return found[0];
            if (found.size() > 1)
                throw InputError("several streams fit: {}; give each a name of its own", listed(found));
            if (step * step_s < searching_s) continue;
            if (streams.empty())
                throw InputError("no stream was found; is it running, and does the firewall let LSL through?");
            throw InputError("no stream has that name; there are {}", listed(streams));
        }
        return std::nullopt;
    }

    static std::string listed(const std::vector<LslStream>& streams) {
        std::string names;
        for (const LslStream& stream : streams)
            names += fmt::format("{}'{}' on {}", names.empty() ? "" : ", ", excerpt(stream.name), excerpt(stream.host));
        return names;
    }

    /// Repeats a call that may time out. False if the link was closed meanwhile.
    static bool complete(const std::stop_token& stop, const std::function<void(int32_t* error)>& call) {
        for (int step = 0; step * step_s < connecting_s; ++step) {
            if (stop.stop_requested()) return false;
            int32_t error = 0;
            call(&error);
            if (error == 0) return true;
            if (error != lsl::timeout_error) throw InputError("the stream was lost");
        }
        throw InputError("the stream does not answer; does the firewall let LSL through?");
    }

    void read(const LslStream& stream, const std::stop_token& stop) {
        const lsl::Library& api = lsl::library();
        const int32_t channels = api.get_channel_count(stream.info.get());
        if (!stream.is_signal) throw InputError("the stream holds markers or has no steady rate, so it is no signal");
        if (channels > static_cast<int32_t>(most_channels))
            throw InputError("the stream has more than {} channels", most_channels);
        const lsl::Owned<lsl::Inlet> inlet(api.create_inlet(stream.info.get(), buffered_s, 0, 0), api.destroy_inlet);
        if (!inlet) throw InputError("liblsl cannot open the stream");

        lsl::Owned<lsl::StreamInfo> full(nullptr, api.destroy_streaminfo);
        double correction_s = 0;
        const auto describe = [&](int32_t* error) { full.reset(api.get_fullinfo(inlet.get(), step_s, error)); };
        const auto correct = [&](int32_t* error) { correction_s = api.time_correction(inlet.get(), step_s, error); };
        if (!complete(stop, describe) || !complete(stop, correct)) return;
        post([this, description = description_of(full.get())] {
            listener_.link_opened();
            listener_.bytes_received(static_cast<size_t>(LslEndpoint::description), description);
        });
        while (complete(stop, correct)) {
            std::vector<double> packet = pull(inlet.get(), channels, correction_s);
            if (!packet.empty())
                post([this, channels, packet = std::move(packet)]() mutable { hand_over(packet, channels); });
        }
    }

    /// Waits for one sample, and takes those that are there with it. Each has its stamp, and the same on our clock.
    static std::vector<double> pull(lsl::Inlet* inlet, int32_t channels, double correction_s) {
        std::vector<double> packet;
        std::vector<double> values(channels);
        while (packet.size() < most_values_a_packet) {
            int32_t error = 0;
            const double stamp_s =
                lsl::library().pull_sample_d(inlet, values.data(), channels, packet.empty() ? step_s : 0, &error);
            if (error != 0 && error != lsl::timeout_error && packet.empty()) throw InputError("the stream was lost");
            if (error != 0 || stamp_s == 0) break;
            packet.insert(packet.end(), {stamp_s, stamp_s + correction_s});
            packet.insert(packet.end(), values.begin(), values.end());
        }
        return packet;
    }

    /// Ages are reckoned at the last moment, since the listener takes them from its own clock.
    void hand_over(std::vector<double>& packet, int32_t channels) {
        const double now_s = lsl::library().local_clock();
        for (size_t at = 1; at < packet.size(); at += lsl_times_a_sample + channels) packet[at] = now_s - packet[at];
        listener_.bytes_received(static_cast<size_t>(LslEndpoint::samples),
                                 {reinterpret_cast<const char*>(packet.data()), packet.size() * sizeof(double)});
    }

    std::string name_;
    Listener& listener_;
    bool is_worth_retrying_ = true;
    QObject context_;
    std::jthread reader_;
};

}  // namespace

std::unique_ptr<Transport> make_lsl_transport(const std::string& name, Transport::Listener& listener) {
    return std::make_unique<LslTransport>(name, listener);
}

LslSearch::LslSearch()
    : resolver_(lsl::library().create_continuous_resolver(searching_s), lsl::library().destroy_continuous_resolver) {
    if (!resolver_) throw InputError("liblsl cannot search the network");
}

std::vector<LslStream> LslSearch::streams() const {
    constexpr size_t most_streams = 256;
    const lsl::Library& api = lsl::library();
    std::array<lsl::StreamInfo*, most_streams> found{};
    const int32_t count = api.resolver_results(resolver_.get(), found.data(), found.size());
    std::vector<LslStream> streams;
    for (lsl::StreamInfo* info : std::span(found).first(std::max(count, 0))) {
        const bool is_signal = api.get_nominal_srate(info) > 0 && api.get_channel_count(info) > 0 &&
                               api.get_channel_format(info) != lsl::string_format;
        streams.push_back({one_line(api.get_name(info)),
                           one_line(api.get_type(info)),
                           one_line(api.get_hostname(info)),
                           is_signal,
                           {info, api.destroy_streaminfo}});
    }
    return streams;
}

}  // namespace tactus
