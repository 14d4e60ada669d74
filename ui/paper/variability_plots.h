// Draws a study's tachogram, and a segment's spectrum, Poincaré plot and fluctuations.
#pragma once

#include "core/analysis/study.h"
#include "core/analysis/variability_table.h"
#include "ui/paper/ecg_paper.h"

namespace tactus::ui {

/// The intervals, with each corrected beat marked where it was measured. The scale is left of the rectangle.
void draw_tachogram(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Tachogram& tachogram);

/// What its marks mean, along the right of the rectangle.
void draw_tachogram_legend(QPainter& painter, const Ink& ink, const QRectF& rect);

/// Its name on a tab in the axis's rectangle, and its edges down to `bottom`.
void draw_segment(QPainter& painter, const Ink& ink, const TimeAxis& tabs, double bottom, const StudySegment& segment,
                  bool is_current);

/// Side by side.
void draw_segment_plots(QPainter& painter, const Ink& ink, const QRectF& rect, const SegmentVariability& row,
                        const Tachogram& tachogram, bool by_lomb);

QString column_title(const VariabilityColumn& column, const SegmentVariability& example);
QString cell_text(const VariabilityColumn& column, const SegmentVariability& row,
                  const std::optional<StartTime>& start);

}  // namespace tactus::ui
