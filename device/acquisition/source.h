// Joins one source's link, driver and timelines.
#pragma once

#include <functional>

#include "core/sync/timeline.h"
#include "device/acquisition/device_store.h"
#include "device/acquisition/link.h"
#include "device/acquisition/source_timing.h"

namespace tactus {

/// One device: its link, its driver, and a timeline for each of its streams.
class Source : Host {
public:
    using Clock = std::function<double()>;
    using Deliver = std::function<void(Delivery)>;

    /// Throws InputError if what the source is to play cannot be read.
    Source(SourceId id, SourceSpec spec, Clock clock, Deliver deliver, SourceTiming::Announce announce,
           const std::vector<KnownDevice>& known = {});

    /// These belong to the acquisition's thread.
    void start();
    void tick();

    /// Tells the device to stop. Returns whether anything was sent, which then needs a moment before stop().
    bool stop_streaming();
    void stop();
    void adjust(std::string_view setting, std::string_view value);

    void set_lag(double lag_s) { timing_->set_lag(lag_s); }
    double lag_s() const { return timing_->lag_s(); }
    SourceId id() const { return status_.id; }
    bool is_running() const { return running_; }

    /// A replay at more than its own speed, which loses nothing by waiting.
    bool is_fast_forward() const { return !link_ && spec_.has_setting("speed") && spec_.number("speed") > 1; }

    bool is_played_as_in_life() const { return !link_ && !is_fast_forward(); }
    SourceStatus status() const;

private:
    struct Stream {
        std::vector<Channel> channels;
        int64_t capture_samples;
        Timeline timeline;
        std::shared_ptr<const StreamInfo> info;
        SourceTiming::Stream timing;
        std::vector<size_t> own_channels;  ///< those that the stream is there for
        bool has_usable_frame = false;     ///< since the last settling
        std::optional<double> usable_s;
        int64_t samples = 0;
        int64_t missing_samples = 0;
    };

    size_t open_stream(std::vector<Channel> channels, int64_t capture_samples) override;
    void add(size_t stream, std::span<const double> frame) override;
    void add_missing(size_t stream, int64_t count, std::string_view cause) override;
    void set_rate(size_t stream, double rate_hz) override;
    void stamp(size_t stream, int64_t ticks, std::optional<double> host_s) override;
    void polled(const Poll& poll) override;
    void send(std::string_view bytes) override;
    void set_baud(int baud) override;
    double now_s() const override { return clock() - changed_s_; }

    double clock() const { return event_s_ ? *event_s_ : clock_(); }
    void use_driver_of(SourceSpec spec);
    void take(const LinkEvent& event);
    void take_opening();
    void take_bytes(const LinkEvent& event);
    void take_found(const LinkEvent& event);
    void take_closing(const std::string& cause);
    void advance_driver();
    void finish_streams();
    void handle_suspend();
    void settle();
    void deliver_blocks(Stream& stream, std::vector<Block> blocks);
    std::optional<double> best_rate_hz(const Stream& stream) const;
    const Stream* main_stream() const;
    bool replays_captures() const { return driver_->replays_captures(); }
    LinkState state() const;
    double without_data_s() const;

    SourceSpec spec_;      ///< of the driver in use
    std::string address_;  ///< as the user gave it
    double clock_speed_ = 1;
    Clock clock_;
    std::optional<double> event_s_;  ///< while an event is handled, which may lie in the past
    Deliver deliver_;
    SourceTiming::Announce announce_;
    std::unique_ptr<Driver> driver_;
    std::optional<SourceTiming> timing_;
    std::deque<LinkEvent> searched_;  ///< the last bytes that a search has heard
    std::vector<Stream> streams_;
    bool running_ = false;
    bool has_run_ = false;
    bool is_stopping_ = false;
    int64_t commands_sent_ = 0;
    double started_s_ = 0;
    double changed_s_ = 0;  ///< when the link last opened or closed
    double heard_s_ = 0;
    double ticked_s_ = 0;
    std::optional<double> sampled_s_;  ///< when a sample last came, since the link opened
    double due_from_s_ = 0;            ///< when the device was first expected to send, since then
    std::optional<int> battery_percent_;
    SourceStatus status_;
    std::unique_ptr<Link> link_;  ///< null for what is played or simulated
};

}  // namespace tactus
