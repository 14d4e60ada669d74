// Draws the rate trend, the average beat, the Poincaré plot and the spectrum.
#pragma once

#include "core/analysis/average_beat.h"
#include "core/analysis/results.h"
#include "ui/paper/ecg_paper.h"

namespace tactus::ui {

const QColor& event_colour(const Ink& ink, EventKind kind);

/// The lowest and highest rate at each place, with the events along the bottom. The scale is left of the rectangle.
void draw_rate_trend(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Interpretation& interpretation,
                     const Results& results);

/// A value for each step of time, as bars from zero or as a line. The scale is left of the rectangle, and spans at
/// least `least_range`.
void draw_series(QPainter& painter, const Ink& ink, const TimeAxis& axis, std::span<const double> values, double step_s,
                 double least_range, const std::optional<QColor>& bar_colour);

/// These three include their titles and scales.
void draw_poincare(QPainter& painter, const Ink& ink, const QRectF& rect, std::span<const NormalInterval> intervals);
void draw_spectrum(QPainter& painter, const Ink& ink, const QRectF& rect, const Variability& variability);
void draw_average_beat(QPainter& painter, const Ink& ink, const QRectF& rect, const AverageBeat* beat);

}  // namespace tactus::ui
