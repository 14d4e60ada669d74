// Reads the pulse, breathing and oxygen channels of one stream.
#pragma once

#include "core/breathing/breath_detector.h"
#include "core/monitor/readings.h"
#include "core/pulse/pulse_rate.h"

namespace tactus {

/// Whether it holds an oxygen saturation, in percent, that a device has measured.
bool is_oxygen_saturation(const Channel& channel);

/// Of several channels of one kind, the first that has a rate gives it.
class PulseAndBreathing {
public:
    /// `origin` is the stream's number for the first sample that will be pushed. Times count from there.
    PulseAndBreathing(std::span<const Channel> channels, int64_t origin, PatientType type);

    /// The next values of every channel.
    void push(std::span<const std::vector<double>> values);

    /// Tells of an R wave in the same stream.
    void add_beat(double time_s);

    /// For a belt that is on a stream of its own, and must tell the heart's ripple from breathing.
    void set_heart_rate_elsewhere(std::optional<double> bpm) { bpm_elsewhere_ = bpm; }

    bool has_breathing_channel() const { return has_breathing_channel_; }

    /// Says which channels there are.
    void describe(Readings& readings) const;

    /// `time_scale` is how much longer every interval truly is than it was measured.
    void measure(Readings& readings, double time_scale) const;

private:
    struct PulseChannel {
        size_t index;
        PulseDetector detector;
        PulseRate rate;
    };

    struct BreathingChannel {
        size_t index;
        BreathDetector detector;
    };

    const PulseChannel* best_pulse() const;
    std::optional<double> heart_bpm() const;
    double sample_at(double time_s) const { return static_cast<double>(origin_) + time_s * rate_hz_; }

    double rate_hz_;
    int64_t origin_;
    int64_t samples_ = 0;
    bool has_pulse_channel_ = false;
    bool has_breathing_channel_ = false;
    std::vector<PulseChannel> pulses_;
    std::vector<BreathingChannel> breathing_;
    std::optional<size_t> oxygen_channel_;
    std::optional<double> spo2_percent_;
    std::deque<double> beats_s_;
    std::optional<double> bpm_elsewhere_;
};

}  // namespace tactus
