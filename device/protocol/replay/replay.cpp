#include "device/protocol/replay/replay.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/record/formats.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

/// Bounds the work of one call when the computer cannot keep up, or has slept.
constexpr int64_t most_frames_at_once = 65536;

class ReplayDriver : public Driver {
public:
    explicit ReplayDriver(const SourceSpec& spec)
        : record_(open_record(spec.address(), {spec.number("rate")})),
          speed_(*spec.number("speed")),
          loops_(spec.flag("loop")) {
        const RecordInfo& info = record_->info();
        for (size_t i = 0; i < info.channels.size(); ++i) {
            if (info.samples[i] == 0) continue;
            auto stream = std::ranges::find(streams_, info.channels[i].rate_hz, &Stream::rate_hz);
            if (stream == streams_.end()) stream = streams_.insert(stream, {info.channels[i].rate_hz});
            stream->channels.push_back(i);
            stream->length = std::max(stream->length, info.samples[i]);
        }
        if (streams_.empty()) throw InputError("{}: holds no samples", info.origin);
    }

    void advance(Host& host) override {
        const double elapsed_s = host.now_s();
        for (Stream& stream : streams_) {
            if (!stream.id) open(stream, host);

            // Counted from the start, so that the timer's errors do not add up.
            auto due = static_cast<int64_t>(elapsed_s * speed_ * stream.rate_hz);
            due = std::min({due, stream.sent + most_frames_at_once, loops_ ? due : stream.length});
            while (stream.sent < due) {
                const int64_t first = stream.sent % stream.length;
                send(stream, first, std::min(due - stream.sent, stream.length - first), host);
            }
        }
        const auto is_sent = [](const Stream& stream) { return stream.sent == stream.length; };
        if (!loops_ && std::ranges::all_of(streams_, is_sent)) report_.condition = Condition::ended;
    }

private:
    struct Stream {
        double rate_hz = 0;
        std::vector<size_t> channels;
        int64_t length = 0;
        int64_t sent = 0;
        std::optional<size_t> id;
    };

    void open(Stream& stream, Host& host) const {
        std::vector<Channel> channels;
        channels.reserve(stream.channels.size());
        for (const size_t i : stream.channels) channels.push_back(record_->info().channels[i]);
        stream.id = host.open_stream(std::move(channels), 0);
    }

    void send(Stream& stream, int64_t first, int64_t count, Host& host) {
        std::vector values(stream.channels.size(), std::vector<double>(count));
        for (size_t c = 0; c < values.size(); ++c) record_->read(stream.channels[c], first, values[c]);
        std::vector<double> frame(values.size());
        for (int64_t i = 0; i < count; ++i) {
            for (size_t c = 0; c < values.size(); ++c) {
                frame[c] = record_->info().channels[stream.channels[c]].to_count(values[c][i]);
            }
            host.add(*stream.id, frame);
        }
        stream.sent += count;
    }

    std::unique_ptr<Record> record_;
    double speed_;
    bool loops_;
    std::vector<Stream> streams_;
};

}  // namespace

Protocol replay_protocol() {
    using enum Setting::Kind;
    return {.name = "replay",
            .title = "Replay of a record",
            .badge = "REPLAY",
            .address = {"record", "Record", record},
            .settings = {{"speed", "Speed", number, 0.01, 10000, "times", "1"},
                         flag_setting("loop", "Start again at the end"),
                         {"rate", "Sample rate", number, 0.001, 1000000, "Hz", "", "the record's own"}},
            .make_driver = driver_of<ReplayDriver>};
}

}  // namespace tactus
