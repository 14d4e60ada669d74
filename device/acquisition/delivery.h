#pragma once

#include <memory>

#include "core/signal/channel.h"
#include "core/sync/block.h"

namespace tactus {

struct StreamInfo {
    size_t source = 0;  ///< its place among the acquisition's sources
    std::string source_text;
    std::vector<Channel> channels;
    double start_s = 0;  ///< of sample 0, on the acquisition's clock
};

/// A block on its way from a source to the recording and the monitor.
struct Delivery {
    std::shared_ptr<const StreamInfo> stream;  ///< the same object for every block of a stream
    double rate_hz = 0;                        ///< the best value known by now
    std::optional<double> arrived_s;           ///< of the block's last sample, where that is known
    Block block;
};

enum class LinkState { waiting, measuring, streaming, lead_off, unreadable, silent, lost, failed, ended };

struct SourceStatus {
    LinkState state = LinkState::waiting;
    std::string problem;  ///< one line that names the port, when the link is lost or has failed
    std::string address;  ///< where it can change while the source runs
    bool retries = false;
    std::optional<double> rate_hz;
    bool rate_is_measured = false;
    bool rate_is_guess = false;
    int64_t samples = 0;
    int64_t missing_samples = 0;
};

}  // namespace tactus
