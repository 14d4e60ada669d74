#include "device/protocol/replay/replay.h"

#include <algorithm>
#include <utility>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/formats.h"
#include "core/sync/block.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

/// Bounds the work of one call when the computer cannot keep up, or has slept.
constexpr int64_t most_frames_at_once = 65536;

/// After a jump the analysis must not join the two places, and starts afresh.
constexpr double jump_gap_s = longest_followed_gap_s + 1;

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
        for (const Stream& stream : streams_)
            length_s_ = std::max(length_s_, static_cast<double>(stream.length) / stream.rate_hz);
        const double start_s = *spec.number("start");
        if (start_s >= length_s_)
            throw InputError("{}: cannot start at {} s, since it lasts {:.1f} s", info.origin, start_s, length_s_);
        move_to(start_s);
    }

    void advance(Host& host) override {
        const double now_s = host.now_s();
        if (std::exchange(is_resuming_, false)) resumed_s_ = now_s;

        // Counted from the last change, so that the timer's errors do not add up.
        const double running_s = now_s - resumed_s_;
        for (Stream& stream : streams_) {
            if (!stream.id) open(stream, host);
            if (has_jumped_) host.add_missing(*stream.id, std::llround(jump_gap_s * stream.rate_hz), "replay moved");
            is_paused_ ? wait(stream, running_s, host) : play(stream, from_s_ + running_s * speed_, host);
        }
        has_jumped_ = false;
        report_.replay = {loops_ ? std::fmod(played_s(), length_s_) : played_s(), length_s_};
        const auto is_sent = [](const Stream& stream) { return stream.sent == stream.length; };
        if (!loops_ && std::ranges::all_of(streams_, is_sent)) report_.condition = Condition::ended;
    }

    /// A new `position`, in seconds, also ends a pause.
    void adjust(std::string_view setting, std::string_view value) override {
        if (setting == "position") {
            move_to(std::clamp(parse_number(value).value_or(0), 0.0, length_s_));
            has_jumped_ = true;
        } else if (report_.condition == Condition::ended) {
            return;
        }
        is_paused_ = setting == "paused" && value == "on";
        is_resuming_ = true;
        from_s_ = played_s();
        for (Stream& stream : streams_) stream.waited = 0;
        report_.condition = is_paused_ ? Condition::paused : Condition::fine;
    }

private:
    struct Stream {
        double rate_hz = 0;
        std::vector<size_t> channels;
        int64_t length = 0;
        int64_t sent = 0;
        int64_t waited = 0;  ///< in the pause that is running
        std::optional<size_t> id;
    };

    double played_s() const {
        double time_s = 0;
        for (const Stream& stream : streams_)
            time_s = std::max(time_s, static_cast<double>(stream.sent) / stream.rate_hz);
        return time_s;
    }

    void move_to(double time_s) {
        from_s_ = time_s;
        for (Stream& stream : streams_) {
            stream.sent = static_cast<int64_t>(time_s * stream.rate_hz);
            if (!loops_) stream.sent = std::min(stream.sent, stream.length);
        }
    }

    void play(Stream& stream, double until_s, Host& host) {
        auto due = static_cast<int64_t>(until_s * stream.rate_hz);
        due = std::min({due, stream.sent + most_frames_at_once, loops_ ? due : stream.length});
        while (stream.sent < due) {
            const int64_t first = stream.sent % stream.length;
            send(stream, first, std::min(due - stream.sent, stream.length - first), host);
        }
    }

    /// A pause is a gap of its true length, so that marks and a recording stay on the clock.
    static void wait(Stream& stream, double paused_s, Host& host) {
        const auto due = static_cast<int64_t>(paused_s * stream.rate_hz);
        host.add_missing(*stream.id, due - std::exchange(stream.waited, due), "replay paused");
    }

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
    double length_s_ = 0;
    double from_s_ = 0;     ///< the record's time at the last change
    double resumed_s_ = 0;  ///< the host's
    bool is_paused_ = false;
    bool is_resuming_ = false;
    bool has_jumped_ = false;
};

}  // namespace

Protocol replay_protocol() {
    using enum Setting::Kind;
    return {.name = "replay",
            .title = "Replay of a record",
            .badge = "REPLAY",
            .address = {"record", "Record", record},
            .settings = {{"speed", "Speed", number, 0.01, 10000, "times", "1"},
                         {"start", "Start at", number, 0, 1e8, "s", "0"},
                         flag_setting("loop", "Start again at the end"),
                         {"rate", "Sample rate", number, 0.001, 1000000, "Hz", "", "the record's own"}},
            .make_driver = driver_of<ReplayDriver>};
}

}  // namespace tactus
