// Draws the rate trend, the average beat, the Poincaré plot and the spectrum.
#pragma once

#include "core/review/results.h"
#include "ui/paper/ecg_paper.h"

namespace tactus::ui {

const QColor& event_colour(const Ink& ink, EventKind kind);

/// The lowest and highest rate at each place, with the events along the bottom. The scale is left of the rectangle.
void draw_rate_trend(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Interpretation& interpretation,
                     const review::Results& results);

/// These three include their titles and scales.
void draw_poincare(QPainter& painter, const Ink& ink, const QRectF& rect, std::span<const NormalInterval> intervals);
void draw_spectrum(QPainter& painter, const Ink& ink, const QRectF& rect, const Variability& variability);
void draw_average_beat(QPainter& painter, const Ink& ink, const QRectF& rect, const AverageBeat* beat);

}  // namespace tactus::ui
