// Measures a live device's rate or gain.
#pragma once

#include <mutex>

#include "device/acquisition/delivery.h"
#include "device/protocol/source_spec.h"

namespace tactus {

/// Gathers one channel's raw counts from a device, and turns them into its calibration settings.
class CalibrationRun : public DeliverySink {
public:
    static constexpr double longest_s = 120;

    /// `lead` is an index or a name; the first ECG or sound if it is empty.
    explicit CalibrationRun(SourceSpec source, std::string lead = {})
        : source_(std::move(source)), lead_(std::move(lead)) {}

    /// May be called from the acquisition's thread, with the deliveries of this source.
    void add(const Delivery& delivery) override;

    /// Whether this much has come, or else a whole stored capture.
    bool has(double seconds) const;
    double gathered_s() const;

    /// These give the source with its new settings, or throw InputError if the signal is not what was asked for.
    SourceSpec with_true_rate(double period_s) const;
    SourceSpec with_gain(double pulse_mv) const;

    /// The sample rate that a result of with_true_rate stands for.
    double rate_of(const SourceSpec& calibrated) const;

private:
    void require_samples() const;

    SourceSpec source_;
    std::string lead_;
    mutable std::mutex mutex_;
    std::shared_ptr<const StreamInfo> stream_;
    size_t channel_ = 0;
    std::string wrong_lead_;
    double rate_hz_ = 0;
    std::vector<double> counts_;
    bool in_step_ = false;
    bool has_capture_ = false;
};

}  // namespace tactus
