// Holds one channel's recent samples for drawing, and fits their scale.
#pragma once

#include <deque>

#include "core/monitor/stream_monitor.h"
#include "ui/paper/ink.h"

namespace tactus::ui {

/// A moment that the user marked, or the start of a phase.
struct Flag {
    int64_t sample = 0;
    QString text;
};

/// The last minutes of one channel, as the screen shows it.
class Trace {
public:
    static constexpr double kept_s = 300;

    Trace(Channel shown, double rate_hz);

    void write(const TraceRun& run);
    void add(const PeakMark& mark);

    /// An abnormal beat's class becomes a mark, whose name is that capital letter.
    void add(const LabelledBeat& beat);
    void add(const Flag& flag) { flags_.push_back(flag); }

    /// Missing outside what is kept.
    float at(int64_t sample) const { return samples_.at(sample); }
    int64_t end_sample() const { return samples_.end_sample(); }
    double held_s() const { return static_cast<double>(end_sample() - samples_.first_sample()) / channel.rate_hz; }
    const std::deque<PeakMark>& marks() const { return marks_; }
    const std::deque<Flag>& flags() const { return flags_; }

    /// How much signal has lately come at a time.
    double burst_s() const { return burst_samples_ / channel.rate_hz; }

    Channel channel;
    int64_t capture_spacing = 0;        ///< where stored captures are shown, one to a sweep
    std::optional<SampleAtTime> timed;  ///< where it sweeps together with other streams; time 0 is the left edge

private:
    TraceBuffer samples_;
    double burst_samples_ = 0;
    std::deque<PeakMark> marks_;
    std::deque<Flag> flags_;
};

/// How the values of a trace fill its lane.
struct VerticalScale {
    double pixels_per_unit = 0;
    double centre = 0;

    bool operator==(const VerticalScale&) const = default;
};

/// The scale for the samples from `first` to `end`. It stays `current` while that does well enough, for a trace
/// that keeps changing size cannot be read. A `fixed_gain` in pixels a unit leaves only the centre to choose.
VerticalScale fit_scale(const Trace& trace, int64_t first, int64_t end, double height_px, VerticalScale current,
                        std::optional<double> fixed_gain);

}  // namespace tactus::ui
