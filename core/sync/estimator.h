// The interface that the three clock methods share.
#pragma once

#include "core/sync/poll.h"

namespace tactus {

/// Turns polls into a steady offset, from each poll and earlier ones only.
class OffsetEstimator {
public:
    virtual ~OffsetEstimator() = default;

    /// False if the poll was rejected.
    virtual bool add(const Bounds& poll) = 0;

    /// One of the clocks has restarted, so the next poll follows from nothing.
    virtual void restart() = 0;

    /// Empty until there is an estimate.
    virtual std::optional<OffsetLine> line() const = 0;

    /// The offset's slope, whether or not the line has it.
    virtual double drift() const { return line().value_or(OffsetLine{}).drift; }

    /// For a method that knows how good it is.
    virtual std::optional<double> error_s() const { return std::nullopt; }
};

}  // namespace tactus
