// What acquisition hands on: blocks of samples, time polls and the state of each link.
#pragma once

#include <memory>

#include "core/signal/channel.h"
#include "core/sync/stream_clock.h"
#include "device/protocol/driver.h"

namespace tactus {

class LinkLog;

/// Sources are numbered as they are added, and a number is never used again.
using SourceId = size_t;

struct StreamInfo {
    SourceId source = 0;
    std::string source_text;
    std::vector<Channel> channels;
    double start_s = 0;           ///< of sample 0, on the acquisition's clock
    int64_t capture_samples = 0;  ///< where the device replays stored captures
    bool rate_is_measured = false;
    std::shared_ptr<const ClockSetup> clock;  ///< null where it has none of its own
};

/// A block on its way from a source to the recording and the monitor.
struct Delivery {
    std::shared_ptr<const StreamInfo> stream;  ///< the same object for every block of a stream
    double rate_hz = 0;                        ///< the best value known by now
    double claimed_rate_hz = 0;                ///< the same, but for what the host's clock has shown
    SampleTimes times;
    Block block;
};

/// Is shown live deliveries on the acquisition's thread, and so must be quick.
class DeliverySink {
public:
    virtual ~DeliverySink() = default;
    virtual void add(const Delivery& delivery) = 0;
};

struct ClockPoll {
    SourceId source = 0;
    std::shared_ptr<const ClockSetup> clock;  ///< the same object for every poll of a source
    Poll poll;
    double utc_s = 0;
};

enum class LinkState {
    connecting,
    pairing,
    searching,
    waiting,
    measuring,
    streaming,
    captured,
    lead_off,
    unreadable,
    refused,
    silent,
    lost,
    failed,
    paused,
    ended
};

/// The rates and counts are those of the source's main stream.
struct SourceStatus {
    SourceId id = 0;
    LinkState state = LinkState::connecting;
    std::string problem;  ///< one line that names the port, when the link is lost, has failed or is refused
    bool retries = false;
    std::string found;  ///< the source that `auto:` has found, or that a capture is of
    DeviceReport device;
    std::optional<Poll> last_poll;
    std::optional<ClockReading> clock;
    std::optional<double> rate_hz;
    std::optional<double> arriving_hz;   ///< by the host's clock, whatever the device claims
    std::optional<double> wrong_hz;      ///< the same over the last seconds, while that contradicts `rate_hz`
    std::optional<double> suspected_hz;  ///< and from the first sign of it
    double without_data_s = 0;           ///< how long usable samples of its own kind have been overdue
    bool rate_is_measured = false;
    bool rate_is_guess = false;
    bool needs_fast_rate = false;  ///< it is an ECG or sound, and not a slow report
    std::optional<double> capture_progress;
    int64_t samples = 0;
    int64_t missing_samples = 0;
    int64_t bytes = 0;
    std::string last_bytes;
    std::shared_ptr<const LinkLog> log;  ///< of a device

    /// It could not be opened, or would not do what was asked, and has never given a sample.
    bool never_opened() const { return samples == 0 && (state == LinkState::failed || state == LinkState::refused); }

    /// It is on its way to its first samples, or to the first after a break.
    bool is_opening() const {
        return state == LinkState::connecting || state == LinkState::pairing || state == LinkState::searching;
    }

    bool has_signal() const { return state == LinkState::streaming || state == LinkState::captured; }
};

}  // namespace tactus
