// Draws traces, grid and labels as on ECG paper.
#pragma once

#include "core/review/overview.h"
#include "ui/paper/ink.h"

namespace tactus::ui {

/// A segment of time laid across a rectangle.
struct TimeAxis {
    QRectF rect;
    TimeSpan span;

    double length_s() const { return span.end_s - span.start_s; }
    double px_a_second() const { return rect.width() / length_s(); }
    double x_of(double time_s) const { return rect.left() + (time_s - span.start_s) * px_a_second(); }
    double time_at(double x) const { return span.start_s + (x - rect.left()) / px_a_second(); }
};

/// One channel on such a segment.
class PaperLane : public TimeAxis {
public:
    /// Without a gain, or a calibration, the trace is fitted to the lane. `detail` is the dots to a pixel.
    PaperLane(const review::Overview& overview, size_t channel_number, const TimeAxis& axis,
              std::optional<double> px_a_mv, int detail = 1);

    void draw_trace(QPainter& painter, const Ink& ink) const;

    /// The letters of the beats that were marked on this channel, and with `with_borders` a tick at each border.
    void draw_waves(QPainter& painter, const Ink& ink, std::span<const CompactBeat> beats, bool with_borders) const;

    /// A P in brackets over each wave that was not conducted. The times are in order.
    void draw_blocked_p(QPainter& painter, const Ink& ink, std::span<const double> times_s) const;

    /// At the left: the channel's name, and a bar that gives its scale.
    void draw_name(QPainter& painter, const Ink& ink, double left) const;

    /// Empty where there is no sample, or the lane is too coarse to tell.
    std::optional<QPointF> point_at(double time_s) const;

    size_t channel = 0;
    Channel about;
    double px_a_unit = 1;

private:
    double y_of(double value) const { return rect.center().y() - (value - centre_) * px_a_unit; }
    void choose_scale(std::optional<double> px_a_mv);

    const review::Overview* overview_;
    int detail_;
    std::vector<review::Extremes> columns_;
    std::vector<double> samples_;  ///< where they are few enough to be joined by lines
    int64_t first_sample_ = 0;
    double centre_ = 0;
};

/// Squares of 40 ms by 0.1 mV, every fifth line heavier, as far as they can be told apart.
void draw_paper_grid(QPainter& painter, const Ink& ink, const TimeAxis& axis, double px_a_mv);

/// Times of day, where the start is known.
void draw_time_labels(QPainter& painter, const Ink& ink, const TimeAxis& axis, const std::optional<StartTime>& start);

/// Each beat's class, in the axis's rectangle. Where they would overlap, only ticks for the beats that are not normal.
void draw_beat_labels(QPainter& painter, const Ink& ink, const TimeAxis& axis, std::span<const CompactBeat> beats);

}  // namespace tactus::ui
