// Joins one device's transport, driver and timelines, and reconnects it.
#pragma once

#include <functional>

#include "core/sync/timeline.h"
#include "device/acquisition/source_timing.h"
#include "device/protocol/source_spec.h"

namespace tactus {

/// One device: its link, which it keeps open, its driver, and a timeline for each of its streams.
class Source : Host, Transport::Listener {
public:
    using Clock = std::function<double()>;
    using Deliver = std::function<void(Delivery)>;

    /// Throws InputError if what the source is to play cannot be read.
    Source(SourceId id, SourceSpec spec, Clock clock, Deliver deliver, SourceTiming::Announce announce);

    /// These belong to the acquisition's thread.
    void start();
    void tick();

    /// Tells the device to stop. Returns whether anything was sent, which then needs a moment before stop().
    bool stop_streaming();
    void stop();
    void adjust(std::string_view setting, std::string_view value) { driver_->adjust(setting, value); }

    SourceTiming& timing() { return timing_; }
    SourceId id() const { return status_.id; }
    bool is_running() const { return running_; }

    /// A replay at more than its own speed, which loses nothing by waiting.
    bool is_fast_forward() const { return !link_ && spec_.has_setting("speed") && spec_.number("speed") > 1; }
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
    double now_s() const override { return clock_() - changed_s_; }

    void link_opened() override;
    void bytes_received(size_t endpoint, std::string_view bytes) override;
    void battery_reported(int percent) override { battery_percent_ = percent; }
    void link_closed(const std::string& cause) override;

    void open_link();
    void handle_suspend();
    void watch_link();
    void settle();
    void deliver_blocks(Stream& stream, std::vector<Block> blocks);
    std::optional<double> best_rate_hz(const Stream& stream) const;
    const Stream* main_stream() const;
    bool replays_captures() const { return driver_->replays_captures(); }
    LinkState state() const;
    double without_data_s() const;

    SourceSpec spec_;
    std::optional<LinkAddress> link_;
    double clock_speed_ = 1;
    Clock clock_;
    Deliver deliver_;
    std::unique_ptr<Driver> driver_;
    SourceTiming timing_;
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
    std::optional<double> retry_at_s_;
    double back_off_s_ = 0;
    std::optional<int> battery_percent_;
    SourceStatus status_;
    std::unique_ptr<Transport> transport_;
};

}  // namespace tactus
