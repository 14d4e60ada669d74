// Finds lost packets and the true rate from a device's time stamps.
#pragma once

#include <cstdint>
#include <optional>

namespace tactus {

/// Follows the time stamps of packets that have no counter. It tells what was lost, and the true rate.
class TimestampTracker {
public:
    /// Stamps start again from 0 after `wrap_s`.
    TimestampTracker(double nominal_rate_hz, double wrap_s) : rate_hz_(nominal_rate_hz), wrap_s_(wrap_s) {}

    /// Returns how many samples are missing, given that `received` came since the stamp before. After a restart of
    /// the device's clock that cannot be known, and is said to be 1.
    int64_t advance(double stamp_s, int64_t received);

    /// The link broke, so the next stamp follows from nothing.
    void forget() { last_s_.reset(); }

    double rate_hz() const { return rate_hz_; }

private:
    double rate_hz_;
    double wrap_s_;
    std::optional<double> last_s_;
    double followed_s_ = 0;
    double followed_samples_ = 0;
};

}  // namespace tactus
