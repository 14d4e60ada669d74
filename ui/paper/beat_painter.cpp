#include "ui/paper/beat_painter.h"

#include "core/base/statistics.h"
#include "ui/paper/polyline.h"

namespace tactus::ui {
namespace {

constexpr size_t most_lanes = 2;
constexpr size_t most_overlaid = 16;
constexpr int64_t most_points = 600;
constexpr TimeSpan whole_beat{-0.3, 0.45};
constexpr TimeSpan with_neighbour{-1.25, 0.75};
constexpr TimeSpan own_part{-0.12, 0.4};

/// Of a lane, so that a beat of twice the usual height still fits.
constexpr double usual_share = 0.55;

/// Less than the width of the thinnest line in a PDF. Nothing is measured on these pictures.
constexpr double thumbnail_tolerance_dots = 3;

std::pair<float, float> extremes_of(const std::vector<float>& values) {
    std::pair extremes(0.0F, 0.0F);
    for (const float value : values) extremes = {std::fmin(extremes.first, value), std::fmax(extremes.second, value)};
    return extremes;
}

/// A missing sample breaks the line.
void draw_curve(QPainter& painter, std::span<const QPointF> points) {
    const auto is_missing = [](QPointF point) { return std::isnan(point.y()); };
    while (!points.empty()) {
        const auto count = std::ranges::find_if(points, is_missing) - points.begin();
        draw_polyline(painter, points.first(count), thumbnail_tolerance_dots);
        points = points.subspan(std::min(count + 1, std::ssize(points)));
    }
}

}  // namespace

BeatPainter::BeatPainter(Record& record, const Interpretation& interpretation)
    : record_(record), interpretation_(interpretation) {
    const size_t count = interpretation.beats.size();
    for (size_t lane = 0; lane < std::min(interpretation.leads.size(), most_lanes) && count > 0; ++lane) {
        std::vector<float> heights;
        for (size_t i = 0; i < most_overlaid; ++i) {
            const auto [low, high] = extremes_of(excerpt(lane, i * count / most_overlaid, whole_beat));
            heights.push_back(high - low);
        }
        usual_heights_.push_back(median(heights));
    }
}

std::vector<float> BeatPainter::excerpt(size_t lane, uint32_t beat, TimeSpan around) const {
    const size_t lead = interpretation_.leads[lane];
    const double rate_hz = record_.info().channels[lead].rate_hz;
    const double speed = interpretation_.speed();
    const int64_t first = std::llround((interpretation_.beats[beat].time_s + around.start_s / speed) * rate_hz);
    std::vector<double> samples(std::llround((around.end_s - around.start_s) / speed * rate_hz) + 2, missing_sample);
    const int64_t before_start = std::clamp<int64_t>(-first, 0, std::ssize(samples));
    record_.read_aligned(lead, rate_hz, first + before_start, std::span(samples).subspan(before_start));
    std::vector<double> known;
    std::ranges::copy_if(samples, std::back_inserter(known), [](double value) { return !std::isnan(value); });
    const double level = known.empty() ? 0 : quantile_in_place(known, 0.5);
    std::vector<float> values;
    for (size_t i = 0; i < samples.size(); i += samples.size() / most_points + 1)
        values.push_back(static_cast<float>(samples[i] - level));
    return values;
}

std::vector<QPolygonF> BeatPainter::curves(size_t lane, const QRectF& rect, std::span<const uint32_t> beats,
                                           TimeSpan around) const {
    std::vector<std::vector<float>> excerpts;
    std::vector<float> lows;
    std::vector<float> highs;
    for (const uint32_t beat : beats) {
        const auto [low, high] = extremes_of(excerpts.emplace_back(excerpt(lane, beat, around)));
        lows.push_back(low);
        highs.push_back(high);
    }
    const double low = median(lows);
    const double high = median(highs);
    const double tall = rect.height() / static_cast<double>(usual_heights_.size());
    const double gain = tall / std::max({usual_heights_[lane] / usual_share, 1.1 * (high - low), 1e-12});
    const double zero_y = rect.top() + (static_cast<double>(lane) + 0.5) * tall + (low + high) / 2 * gain;
    std::vector<QPolygonF> all;
    for (const std::vector<float>& values : excerpts) {
        QPolygonF& curve = all.emplace_back();
        for (size_t i = 0; i < values.size(); ++i) {
            curve << QPointF(
                rect.left() + rect.width() * static_cast<double>(i) / static_cast<double>(values.size() - 1),
                std::clamp(zero_y - values[i] * gain, rect.top(), rect.bottom()));
        }
    }
    return all;
}

void BeatPainter::draw_overlaid(QPainter& painter, const QColor& colour, const QRectF& rect,
                                std::span<const uint32_t> beats) const {
    const review::BeatList some = review::some_of(beats, most_overlaid);
    QColor faint = colour;
    faint.setAlphaF(std::max(0.3F, 1 / std::sqrt(static_cast<float>(some.size()))));
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);

    // A PDF holds a translucent line as its outline, which is twenty times as large.
    painter.setPen(is_print(painter) ? QPen(colour, some.size() > 4 ? 0.35 : 0.7) : QPen(faint, 1));
    for (size_t lane = 0; lane < usual_heights_.size(); ++lane) {
        for (const QPolygonF& curve : curves(lane, rect, some, whole_beat)) draw_curve(painter, curve);
    }
    painter.restore();
}

void BeatPainter::draw_one(QPainter& painter, const Ink& ink, const QRectF& rect, uint32_t beat) const {
    const char label = interpretation_.beats[beat].label;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    for (size_t lane = 0; lane < usual_heights_.size(); ++lane) {
        const QPolygonF curve = curves(lane, rect, {&beat, 1}, with_neighbour)[0];
        const auto place = [&](double time_s) {
            return static_cast<size_t>((time_s - with_neighbour.start_s) /
                                       (with_neighbour.end_s - with_neighbour.start_s) *
                                       static_cast<double>(curve.size() - 1));
        };
        const std::span<const QPointF> points(curve);
        painter.setPen(QPen(ink.quiet, 1));
        draw_curve(painter, points.first(place(own_part.start_s) + 1));
        draw_curve(painter, points.subspan(place(own_part.end_s)));
        painter.setPen(QPen(label == 'N' || label == 'Q' ? ink.trace : ink.of_label(label), 1));
        draw_curve(painter, points.first(place(own_part.end_s) + 1).subspan(place(own_part.start_s)));
    }
    painter.restore();
}

void draw_template(QPainter& painter, const Ink& ink, const QRectF& rect, const BeatPainter& beats,
                   const review::Template& one, size_t all_beats) {
    constexpr double title_px = 22;
    const QRectF title(rect.left() + 24, rect.top(), rect.width() - 26, title_px - 2);
    set_type(painter, 12, ink.text, true);
    painter.drawText(title, Qt::AlignVCenter, QString::number(one.beats.size()));
    draw_class_letter(painter, ink, one.label, {rect.left() + 10, title.center().y()});
    set_type(painter, 10, ink.quiet);
    const double percent = 100.0 * static_cast<double>(one.beats.size()) / static_cast<double>(all_beats);
    painter.drawText(title, Qt::AlignVCenter | Qt::AlignRight,
                     percent < 0.1 ? "<0.1 %" : QString("%1 %").arg(percent, 0, 'f', 1));
    beats.draw_overlaid(painter, one.label == 'N' || one.label == 'Q' ? ink.trace : ink.of_label(one.label),
                        rect.adjusted(0, title_px, 0, 0), one.beats);
}

}  // namespace tactus::ui
