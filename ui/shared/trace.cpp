#include "ui/shared/trace.h"

#include <algorithm>

namespace tactus::ui {
namespace {

/// Auto gain stops here, so that the noise of a still heart does not look like fibrillation.
constexpr double smallest_span_mv = 1;

/// And for other signals here, so that the last bit of a sensor at rest does not look like motion.
constexpr double smallest_span_counts = 20;

/// The rest of the lane is for the letters.
constexpr double usual_fill = 0.62;
constexpr double letterless_fill = 0.72;
constexpr double least_fill = 0.35;

}  // namespace

Trace::Trace(Channel shown, double rate_hz) : channel(std::move(shown)), samples_(kept_s, rate_hz) {
    channel.rate_hz = rate_hz;
}

void Trace::write(const TraceRun& run) {
    if (run.first_sample + std::ssize(run.values) > end_sample())
        burst_samples_ += 0.2 * (static_cast<double>(run.values.size()) - burst_samples_);
    samples_.write(run);
    while (!marks_.empty() && marks_.front().sample < samples_.first_sample()) marks_.pop_front();
    while (!flags_.empty() && flags_.front().sample < samples_.first_sample()) flags_.pop_front();
}

void Trace::add(const PeakMark& mark) {
    marks_.push_back(mark);
}

void Trace::add(const LabelledBeat& beat) {
    if (beat.label != 'N')
        add({.name = beat_labels.substr(beat_labels.find(beat.label), 1), .sample = std::llround(beat.sample)});
}

VerticalScale fit_scale(const Trace& trace, int64_t first, int64_t end, double height_px, VerticalScale current,
                        std::optional<double> fixed_gain) {
    double lowest = INFINITY;
    double highest = -lowest;
    for (int64_t i = first; i < end; ++i) {
        lowest = std::fmin(lowest, trace.at(i));
        highest = std::fmax(highest, trace.at(i));
    }
    if (!std::isfinite(highest - lowest)) lowest = highest = current.centre;

    const std::optional<double> millivolts = millivolts_per_unit(trace.channel);
    double span = std::max(highest - lowest, millivolts ? smallest_span_mv / *millivolts : 0);
    if (!shows_the_heart(trace.channel))
        span = std::max(span, smallest_span_counts / std::abs(trace.channel.counts_per_unit));
    if (span < 1e-9) span = current.pixels_per_unit > 0 ? usual_fill * height_px / current.pixels_per_unit : 1;
    const double fill = shows_the_heart(trace.channel) ? usual_fill : letterless_fill;
    const VerticalScale best{fixed_gain.value_or(fill * height_px / span), (lowest + highest) / 2};

    const double off_centre_px = std::abs(best.centre - current.centre) * current.pixels_per_unit;
    const double reach_px = off_centre_px + (highest - lowest) / 2 * current.pixels_per_unit;
    const bool inside = reach_px < 0.44 * height_px || (fixed_gain && off_centre_px < 0.1 * height_px);
    const bool gain_will_do =
        fixed_gain ? current.pixels_per_unit == *fixed_gain : span * current.pixels_per_unit > least_fill * height_px;
    return inside && gain_will_do ? current : best;
}

}  // namespace tactus::ui
