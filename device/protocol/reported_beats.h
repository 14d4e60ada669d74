// Turns a sensor's own heart rate and RR intervals into a stream.
#pragma once

#include "core/analysis/analyzer.h"
#include "device/protocol/driver.h"
#include "device/protocol/emulator.h"

/// For sensors that count the beats themselves, and send a rate and RR values in place of a waveform.
namespace tactus {

/// Lays such reports on a grid: the rate is held, and each RR value takes one sample, near the time of its beat.
class ReportedBeats {
public:
    static constexpr double rate_hz = 20;

    explicit ReportedBeats(double rr_counts_per_ms);

    /// The oldest RR value first. A rate that is missing means that the sensor has no contact.
    void add(Host& host, double bpm, std::span<const double> rr_counts);

    /// The link has opened, and the host's time starts again.
    void restart() { next_slot_.reset(); }

private:
    LazyStream stream_;
    std::optional<int64_t> next_slot_;
};

/// The beat counter inside an emulated sensor.
class EmulatedBeatCounter {
public:
    struct Count {
        std::optional<double> bpm;  ///< empty while the leads are off
        std::vector<double> rr_s;   ///< since the last count
    };

    explicit EmulatedBeatCounter(EmulatedSignal& signal);
    Count count_until(double now_s);

private:
    EmulatedSignal& signal_;
    SampleClock clock_;
    Analyzer analyzer_;
    double bpm_ = 0;
};

}  // namespace tactus
