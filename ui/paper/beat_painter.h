// Draws beats alone or laid over each other, for templates.
#pragma once

#include "core/review/templates.h"
#include "ui/paper/ink.h"

namespace tactus::ui {

/// On the first two leads that were analysed. All beats get the size of the record's usual one, unless they are too
/// tall for that. Reading the record may throw InputError.
class BeatPainter {
public:
    /// Both must outlive it.
    BeatPainter(Record& record, const Interpretation& interpretation);

    /// Some of them, from the P wave to the T wave.
    void draw_overlaid(QPainter& painter, const QColor& colour, const QRectF& rect,
                       std::span<const uint32_t> beats) const;

    /// With the beat before it. The beat itself has its own colour.
    void draw_one(QPainter& painter, const Ink& ink, const QRectF& rect, uint32_t beat) const;

private:
    /// Less their median. `around` is from the beat, for an adult.
    std::vector<float> excerpt(size_t lane, uint32_t beat, TimeSpan around) const;
    std::vector<QPolygonF> curves(size_t lane, const QRectF& rect, std::span<const uint32_t> beats,
                                  TimeSpan around) const;

    Record& record_;
    const Interpretation& interpretation_;
    std::vector<float> usual_heights_;  ///< one a lane
};

/// Its class and count above its beats.
void draw_template(QPainter& painter, const Ink& ink, const QRectF& rect, const BeatPainter& beats,
                   const review::Template& one, size_t all_beats);

}  // namespace tactus::ui
