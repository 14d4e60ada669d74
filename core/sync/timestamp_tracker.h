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
    /// A stamp that is early, or late by no whole number of packets, is doubted until several in a row agree.
    int64_t advance(double stamp_s, int64_t received);

    /// The same for a packet whose stamp is known to be wrong.
    void pass(int64_t received);

    /// Whether the last stamp was passed over, and so tells nothing of the time.
    bool doubts_last() const { return doubted_ > 0; }

    /// The link broke, so the next stamp follows from nothing.
    void forget() {
        last_s_.reset();
        doubted_ = 0;
        stepped_back_s_ = 0;
    }

    double rate_hz() const { return rate_hz_; }

private:
    double rate_hz_;
    double wrap_s_;
    std::optional<double> last_s_;  ///< the last stamp, or what it should have been
    int doubted_ = 0;
    double stepped_back_s_ = 0;
    double followed_s_ = 0;
    double followed_samples_ = 0;
};

}  // namespace tactus
