#include "ui/review/interval_plot.h"

#include <QMouseEvent>

#include "core/base/statistics.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// The rarer classes are drawn last, over the others.
constexpr std::string_view drawing_order = "NQSFV";

QColor colour_of_label(char label) {
    return label == 'N' ? colour::ecg : screen_ink().of_label(label);
}

}  // namespace

IntervalPlot::IntervalPlot(const Document& document, Kind kind) : document_(document), kind_(kind) {
    setObjectName(kind == Kind::histogram ? "histogram" : "poincare");
    setAccessibleName(kind == Kind::histogram ? tr("RR histogram") : tr("Poincaré plot"));
    setCursor(Qt::CrossCursor);
    setMinimumSize(160, 110);
    follow_document(this, document, [this] {
        fit_scale();
        picture_ = {};
        update();
    });
    connect(&document, &Document::opened, this, &IntervalPlot::clear_selection);
}

void IntervalPlot::fit_scale() {
    const Interpretation& interpretation = document_.interpretation();
    std::vector<double> intervals_s;
    for (size_t i = 0; i < interpretation.beats.size(); ++i) {
        if (const std::optional<double> interval_s = interpretation.interval_s(i)) intervals_s.push_back(*interval_s);
    }
    const double step_s = 0.5 / interpretation.speed();
    if (!selection_s_ && !intervals_s.empty())
        longest_s_ = step_s * std::clamp(std::ceil(1.05 * quantile_in_place(intervals_s, 0.999) / step_s), 2.0, 8.0);
}

QRectF IntervalPlot::plot() const {
    return QRectF(rect()).adjusted(38, 20, -14, -18);
}

QPointF IntervalPlot::place_of(QPointF intervals_s) const {
    return {plot().left() + intervals_s.x() / longest_s_ * plot().width(),
            plot().bottom() - intervals_s.y() / longest_s_ * plot().height()};
}

QPointF IntervalPlot::intervals_at(QPointF place) const {
    return {std::clamp((place.x() - plot().left()) / plot().width(), 0.0, 1.0) * longest_s_,
            std::clamp((plot().bottom() - place.y()) / plot().height(), 0.0, 1.0) * longest_s_};
}

std::optional<QPointF> IntervalPlot::intervals_of(size_t beat) const {
    const Interpretation& interpretation = document_.interpretation();
    const std::optional<double> own_s = interpretation.interval_s(beat);
    const std::optional<double> next_s = kind_ == Kind::histogram                 ? own_s
                                         : beat + 1 < interpretation.beats.size() ? interpretation.interval_s(beat + 1)
                                                                                  : std::nullopt;
    const double last_s = 0.995 * longest_s_;
    return own_s && next_s ? std::optional(QPointF(std::min(*own_s, last_s), std::min(*next_s, last_s))) : std::nullopt;
}

review::BeatList IntervalPlot::selected() const {
    review::BeatList beats;
    for (uint32_t i = 0; selection_s_ && i < document_.interpretation().beats.size(); ++i) {
        if (const std::optional<QPointF> intervals_s = intervals_of(i);
            intervals_s && selection_s_->contains(*intervals_s))
            beats.push_back(i);
    }
    return beats;
}

void IntervalPlot::clear_selection() {
    selection_s_.reset();
    update();
}

void IntervalPlot::mousePressEvent(QMouseEvent* event) {
    selection_s_ = QRectF(intervals_at(event->position()), QSizeF(0, 0));
    mouseMoveEvent(event);
}

void IntervalPlot::mouseMoveEvent(QMouseEvent* event) {
    if (!selection_s_) return;
    selection_s_->setBottomRight(intervals_at(event->position()));
    if (kind_ == Kind::histogram) {
        selection_s_->setTop(0);
        selection_s_->setBottom(longest_s_);
    }
    update();
}

void IntervalPlot::mouseReleaseEvent(QMouseEvent* /*event*/) {
    if (selection_s_ && document_.is_open()) emit selection_made();
}

void IntervalPlot::draw_scales(QPainter& painter) const {
    const QRectF area = plot();
    set_type(painter, 11, colour::quiet_text);
    painter.drawText(QPointF(6, 14), kind_ == Kind::histogram ? tr("Beats by their RR interval, ms")
                                                              : tr("Poincaré: the next interval by each, ms"));
    set_type(painter, 10, colour::quiet_text);
    const double step_s = round_step_below(longest_s_ / 2);
    for (int line = 0; line * step_s <= longest_s_ + 1e-6; ++line) {
        const QPoint at = place_of({line * step_s, line * step_s}).toPoint();
        const QString text = QString::number(1000 * line * step_s);
        painter.fillRect(QRectF(at.x(), area.top(), 1, area.height()), colour::rule);
        painter.drawText(QRectF(at.x() - 20, area.bottom() + 2, 40, 14), Qt::AlignCenter, text);
        if (kind_ == Kind::histogram) continue;
        painter.fillRect(QRectF(area.left(), at.y(), area.width(), 1), colour::rule);
        if (line > 0) painter.drawText(QRectF(0, at.y() - 5, area.left() - 4, 14), Qt::AlignRight, text);
    }
}

/// The scale is logarithmic, so that one beat among a hundred thousand shows.
void IntervalPlot::draw_bars(QPainter& painter) const {
    constexpr int bar_px = 3;
    const QRectF area = plot();
    const std::vector<CompactBeat>& beats = document_.interpretation().beats;
    std::vector<std::array<int, drawing_order.size()>> counts(static_cast<size_t>(area.width()) / bar_px + 1);
    int most = 1;
    for (size_t i = 0; i < beats.size(); ++i) {
        const std::optional<QPointF> intervals_s = intervals_of(i);
        if (intervals_s)
            most = std::max(most, ++counts[static_cast<size_t>(place_of(*intervals_s).x() - area.left()) / bar_px]
                                          [drawing_order.find(beats[i].label)]);
    }
    const auto height_of = [&](double count) { return area.height() * std::log1p(count) / std::log1p(most); };
    for (int count = 1; count <= most; count *= area.height() < 120 ? 100 : 10)
        painter.drawText(QRectF(0, area.bottom() - height_of(count) - 6, area.left() - 4, 14), Qt::AlignRight,
                         QString::number(count));
    for (size_t bar = 0; bar < counts.size(); ++bar) {
        std::array<size_t, drawing_order.size()> tallest_first{0, 1, 2, 3, 4};
        std::ranges::stable_sort(tallest_first, std::greater(), [&](size_t place) { return counts[bar][place]; });
        for (const size_t place : tallest_first) {
            const double tall = height_of(counts[bar][place]);
            painter.fillRect(
                QRectF(area.left() + static_cast<double>(bar) * bar_px, area.bottom() - tall, bar_px - 1, tall),
                colour_of_label(drawing_order[place]));
        }
    }
}

void IntervalPlot::draw_dots(QPainter& painter) const {
    const std::vector<CompactBeat>& beats = document_.interpretation().beats;
    for (const char label : drawing_order) {
        const QColor dot = colour_of_label(label);
        std::vector<bool> is_drawn(static_cast<size_t>(width()) * height());
        for (size_t i = 0; i < beats.size(); ++i) {
            const std::optional<QPointF> intervals_s = beats[i].label == label ? intervals_of(i) : std::nullopt;
            if (!intervals_s) continue;
            const QPoint at = place_of(*intervals_s).toPoint();
            const size_t pixel = static_cast<size_t>(at.y()) * width() + at.x();
            if (!is_drawn[pixel]) painter.fillRect(at.x() - 1, at.y() - 1, 2, 2, dot);
            is_drawn[pixel] = true;
        }
    }
}

void IntervalPlot::paintEvent(QPaintEvent* /*event*/) {
    if (picture_.size() != size() * devicePixelRatio()) {
        picture_ = QPixmap(size() * devicePixelRatio());
        picture_.setDevicePixelRatio(devicePixelRatio());
        picture_.fill(colour::screen);
        QPainter kept(&picture_);
        kept.setFont(font());
        draw_scales(kept);
        kind_ == Kind::histogram ? draw_bars(kept) : draw_dots(kept);
    }
    QPainter painter(this);
    painter.drawPixmap(0, 0, picture_);
    if (!selection_s_) return;
    QColor shade = colour::technical;
    shade.setAlpha(60);
    painter.setPen(colour::technical);
    painter.setBrush(shade);
    painter.drawRect(QRectF(place_of(selection_s_->topLeft()), place_of(selection_s_->bottomRight())).normalized());
}

}  // namespace tactus::ui
