// Measures the lag between live nodes from their gyroscopes.
#pragma once

#include <map>
#include <mutex>

#include "core/sync/rotation_lag.h"
#include "device/acquisition/delivery.h"

namespace tactus {

/// Waits for the nodes to be turned together, and measures how late each one's gyroscope shows it. It is fed on the
/// acquisition's thread, and may be asked from any.
class RotationLagMeter : public DeliverySink {
public:
    struct Lag {
        SourceId source;
        std::optional<double> lag_s;  ///< empty if it did not make the same turn
    };

    void add(const Delivery& delivery) override;

    /// The sources that have a gyroscope.
    std::vector<SourceId> sources() const;

    /// Against the first of them. Empty until that one has turned, and the others have had time to show it.
    std::vector<Lag> lags() const;

private:
    mutable std::mutex mutex_;
    std::map<SourceId, std::vector<TurnSample>> turning_;
};

}  // namespace tactus
