// Converts one device's ticks to the host's time while it runs.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>

#include "core/sync/regulator.h"
#include "core/sync/tick_unwrapper.h"

namespace tactus {

enum class SyncMethod { envelope, regulator, averaging };
inline constexpr std::array<std::string_view, 3> sync_method_names{"envelope", "regulator", "averaging"};

/// The default for a name that is not known.
SyncMethod sync_method_named(std::string_view name);

/// What there is to know of a device's clock, besides its polls.
struct ClockSetup {
    std::string source;
    TickScale scale;
    SyncMethod method = SyncMethod::envelope;  ///< for polls; arrivals alone always get the envelope
    double ki = Regulator::usual_ki;
    double lag_s = 0;  ///< how late its link makes it seem
};

enum class ClockState { settling, locked, by_arrival, doubted, restarted };
std::string_view clock_state_name(ClockState state);

/// What became of one poll.
struct ClockReading {
    ClockState state = ClockState::settling;
    bool accepted = false;
    Bounds bounds;
    double offset_s = 0;  ///< the estimate; the poll's own middle where there is none
    std::optional<double> drift_ppm;
    std::optional<double> error_s;

    double host_s() const { return bounds.node_s + offset_s; }
};

/// One device's clock, as the host knows it from the polls so far.
class NodeClock {
public:
    explicit NodeClock(ClockSetup setup) : setup_(std::move(setup)), follower_(setup_.scale) {}

    ClockReading add(const Poll& poll);

    /// The link broke. The node may have restarted meanwhile, so nothing is known until the next poll.
    void interrupt() { is_trusted_ = false; }
    void set_lag(double lag_s) { setup_.lag_s = lag_s; }

    /// When a tick began that the node counted shortly before `near_s`, with the link's lag taken off.
    std::optional<double> host_s(int64_t ticks, double near_s) const;

    const ClockSetup& setup() const { return setup_; }

private:
    void start_over(bool is_two_way);

    ClockSetup setup_;
    TickUnwrapper follower_;
    std::unique_ptr<OffsetEstimator> estimator_;
    bool is_two_way_ = false;
    bool is_trusted_ = false;
    OffsetLine line_;
    double started_s_ = 0;
    double lag_of_estimate_s_ = 0;
    double scatter_s_ = 0;
};

}  // namespace tactus
