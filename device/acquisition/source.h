#pragma once

#include <functional>

#include "core/sync/timeline.h"
#include "device/acquisition/delivery.h"
#include "device/protocol/source_spec.h"
#include "device/transport/transport.h"

namespace tactus {

/// One device: its transport, its driver and a timeline for each of its streams.
class Source : SampleSink, Transport::Listener {
public:
    using Clock = std::function<double()>;
    using Deliver = std::function<void(Delivery)>;

    /// Throws InputError if what the source is to play cannot be read.
    Source(size_t index, SourceSpec spec, Clock clock, Deliver deliver);

    /// These belong to the acquisition's thread.
    void start();
    void tick();
    void stop();
    void adjust(std::string_view setting, std::string_view value) { driver_->adjust(setting, value); }

    bool is_running() const { return running_; }
    SourceStatus status() const;

private:
    struct Stream {
        std::vector<Channel> channels;
        Timeline timeline;
        std::shared_ptr<const StreamInfo> info;
    };

    size_t open_stream(std::vector<Channel> channels) override;
    void add(size_t stream, std::span<const double> frame) override;
    void add_missing(size_t stream, int64_t count, std::string_view cause) override;
    void link_opened() override;
    void bytes_received(std::string_view bytes) override;
    void link_closed(const std::string& reason) override;

    bool has_link() const { return spec_.protocol().address.kind == Setting::Kind::port; }
    void settle();
    void hand_on(Stream& stream, std::vector<Block> blocks);
    LinkState state() const;

    size_t index_;
    SourceSpec spec_;
    Clock clock_;
    Deliver deliver_;
    std::unique_ptr<Driver> driver_;
    std::unique_ptr<Transport> transport_;
    std::vector<Stream> streams_;
    bool running_ = false;
    bool has_run_ = false;
    double changed_s_ = 0;  ///< when the link last opened or closed
    double heard_s_ = 0;
    SourceStatus status_;
};

}  // namespace tactus
