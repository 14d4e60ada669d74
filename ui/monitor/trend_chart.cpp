#include "ui/monitor/trend_chart.h"

#include <QDateTime>
#include <QHelpEvent>
#include <QToolTip>

#include "ui/shared/alarm_look.h"
#include "ui/shared/lane.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int64_t columns = 400;
constexpr int names_px = 20;
constexpr int times_px = 17;
constexpr int scale_px = 36;

/// A reading that was absent for longer breaks the line.
constexpr int64_t longest_step_ms = 3000;

ChannelKind channel_of(VitalId id) {
    return id == VitalId::breaths ? ChannelKind::breathing
           : id >= VitalId::pulse ? ChannelKind::pulse
                                  : ChannelKind::ecg;
}

VitalId vital_of(Watched watched) {
    using enum VitalId;
    return std::array{heart_rate, heart_rate, pvcs, st, qtc, pulse, breaths}.at(static_cast<size_t>(watched));
}

QString time_text(int64_t utc_ms, bool with_seconds) {
    return QDateTime::fromMSecsSinceEpoch(utc_ms).toString(with_seconds ? "HH:mm:ss" : "HH:mm");
}

}  // namespace

TrendChart::TrendChart() {
    setObjectName("trend");
    setAccessibleName(tr("Trends"));
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
}

void TrendChart::set_rows(const std::vector<VitalId>& rows) {
    rows_.clear();
    for (const VitalId id : rows) rows_.push_back({id});
    gather();
}

void TrendChart::set_span(int64_t span_ms) {
    span_ms_ = span_ms;
    gather();
}

void TrendChart::show_bed(const BedSnapshot& now) {
    const bool is_due = QDateTime::currentMSecsSinceEpoch() - end_ms_ >= span_ms_ / columns ||
                        QDateTime::currentMSecsSinceEpoch() < end_ms_ || now.history->size() != history_->size() ||
                        now.limits != limits_ || now.trend->is_empty() != trend_->is_empty();
    trend_ = now.trend;
    history_ = now.history;
    limits_ = now.limits;
    if (is_due) gather();
}

void TrendChart::showEvent(QShowEvent* /*event*/) {
    gather();
}

void TrendChart::gather() {
    if (!isVisible()) return;
    end_ms_ = QDateTime::currentMSecsSinceEpoch();
    const int64_t column_ms = span_ms_ / columns;
    for (Row& row : rows_) {
        row = {row.id};
        int64_t last_ms = 0;
        trend_->for_each_since(end_ms_ - span_ms_, [&](const Trend::Point& moment) {
            const double value = moment.values.at(static_cast<size_t>(row.id));
            if (std::isnan(value)) return;
            const int64_t column = moment.utc_ms / column_ms;
            const auto x = static_cast<double>(column * column_ms);
            if (moment.utc_ms - std::exchange(last_ms, moment.utc_ms) > std::max(longest_step_ms, 2 * column_ms))
                row.lines.emplace_back();
            QList<QPointF>& line = row.lines.back();
            if (line.isEmpty() || line.back().x() != x) line << QPointF(x, value) << QPointF(x, value);
            line.end()[-2].setY(std::min(line.end()[-2].y(), value));
            line.back().setY(std::max(line.back().y(), value));
            row.lowest = std::min(row.lowest, value);
            row.highest = std::max(row.highest, value);
        });
    }
    update();
}

QRect TrendChart::plot() const {
    return rect().adjusted(Lane::gutter_px, names_px, -scale_px, -times_px);
}

QRect TrendChart::rect_of_row(size_t row) const {
    const int tall = plot().height() / static_cast<int>(rows_.size());
    return {plot().left(), plot().top() + static_cast<int>(row) * tall, plot().width(), tall};
}

double TrendChart::x_of(double utc_ms) const {
    return plot().right() - (static_cast<double>(end_ms_) - utc_ms) / static_cast<double>(span_ms_) * plot().width();
}

/// One that goes on reaches the right edge.
std::pair<double, double> TrendChart::xs_of(const HistoryEntry& entry) const {
    const double left = x_of(1000 * entry.utc_s);
    const bool is_mark = !entry.priority && !entry.is_phase;
    const double right = is_mark          ? left
                         : entry.lasted_s ? x_of(1000 * (entry.utc_s + *entry.lasted_s))
                                          : plot().right();
    return {std::max<double>(left, plot().left()), std::max(right, left + 2)};
}

QString TrendChart::describe(int x) const {
    const int64_t at_ms = end_ms_ - span_ms_ * (plot().right() - x) / std::max(plot().width(), 1);
    QStringList lines{time_text(at_ms, true)};
    std::optional<Trend::Point> nearest;
    trend_->for_each_since(at_ms - 500, [&](const Trend::Point& point) {
        if (!nearest && point.utc_ms < at_ms + longest_step_ms) nearest = point;
    });
    for (const Row& row : rows_) {
        const Vital& about = vital(row.id);
        const float value = nearest ? nearest->values.at(static_cast<size_t>(row.id)) : NAN;
        lines << QString("%1 %2 %3")
                     .arg(about.name, std::isnan(value) ? "---" : QString::number(value, 'f', about.decimals),
                          about.unit);
    }
    for (const HistoryEntry& entry : *history_) {
        if (const auto [left, right] = xs_of(entry); x >= left - 3 && x <= right + 3)
            lines << (entry.priority ? priority_sign(*entry.priority) + ' ' : QString()) + qstring(entry.text);
    }
    return lines.join('\n');
}

bool TrendChart::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return QWidget::event(event);
    const auto& help = *static_cast<QHelpEvent*>(event);
    if (help.x() >= plot().left() && help.x() <= plot().right())
        QToolTip::showText(help.globalPos(), plain_tip(describe(help.x())), this);
    return true;
}

void TrendChart::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    draw_times(painter);
    if (rows_.empty()) return;
    draw_entries(painter);
    for (size_t i = 0; i < rows_.size(); ++i) draw_row(painter, rows_[i], rect_of_row(i));
}

void TrendChart::draw_times(QPainter& painter) const {
    constexpr std::array<int64_t, 7> steps_s{15, 60, 120, 600, 1800, 3600, 10800};
    const auto* step = std::ranges::find_if(steps_s, [&](int64_t step_s) { return 1000 * step_s * 12 >= span_ms_; });
    const int64_t step_ms = 1000 * (step == steps_s.end() ? steps_s.back() : *step);
    const int64_t zone_ms = 1000LL * QDateTime::fromMSecsSinceEpoch(end_ms_).offsetFromUtc();
    set_type(painter, 11, colour::quiet_text);
    for (int64_t at_ms = end_ms_ - (end_ms_ + zone_ms) % step_ms; at_ms > end_ms_ - span_ms_; at_ms -= step_ms) {
        const int x = qRound(x_of(static_cast<double>(at_ms)));
        painter.fillRect(x, plot().top(), 1, plot().height(), colour::grid);
        painter.drawText(QRect(x - 40, plot().bottom(), 80, times_px), Qt::AlignCenter,
                         time_text(at_ms, step_ms < 60'000));
    }
}

/// An alarm tints the row of its reading. Names stand above the rows, the latest first, as far as they have room.
void TrendChart::draw_entries(QPainter& painter) const {
    double free_until = width();
    for (const HistoryEntry& entry : *history_) {
        const auto [left, right] = xs_of(entry);
        if (right < plot().left()) continue;
        QColor ink = colour::technical;
        if (entry.priority) {
            const bool is_technical = entry.priority == Priority::technical;
            const auto own = is_technical
                                 ? rows_.end()
                                 : std::ranges::find(rows_, vital_of(rule_info(*entry.kind).watched), &Row::id);
            const QRect area = rect_of_row(own == rows_.end() ? 0 : own - rows_.begin());
            QColor tint = priority_colour(*entry.priority);
            painter.fillRect(QRectF(left, area.top(), right - left, 3), tint);
            tint.setAlpha(is_technical ? 25 : 55);
            painter.fillRect(QRectF(left, area.top(), right - left, area.height()), tint);
            if (!is_technical) ink = entry.priority == Priority::high ? colour::warning : colour::caution;
        } else {
            ink = colour::text;
            painter.fillRect(QRectF(std::round(left), 3, 1, plot().bottom() - 3), colour::quiet_text);
        }
        set_type(painter, 11, ink, entry.is_phase);
        const QString name = entry.kind ? qstring(alarm_info(*entry.kind).title) : qstring(entry.text);
        const int wide = std::min(painter.fontMetrics().horizontalAdvance(name), 200);
        const double x = std::min<double>(left + 3, width() - wide - 2);
        if (x + wide > free_until) continue;
        painter.drawText(QPointF(x, names_px - 6), painter.fontMetrics().elidedText(name, Qt::ElideRight, wide + 1));
        free_until = x - 8;
    }
}

void TrendChart::draw_row(QPainter& painter, const Row& row, const QRect& area) const {
    const Vital& about = vital(row.id);
    const QColor& own = colour_of(channel_of(row.id));
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.fillRect(0, area.bottom(), width(), 1, colour::rule);
    set_type(painter, 12, own, true);
    painter.drawText(QRect(10, area.top(), area.left(), area.height()), Qt::AlignVCenter, about.name);
    if (row.lines.empty()) return;

    // The scale is in round steps, and never so fine that the last digit looks like a swing.
    const double digit = std::pow(10, -about.decimals);
    const double step = round_step_below(std::max((row.highest - row.lowest) / 2, 5 * digit));
    const double floor = step * std::floor((row.lowest - digit) / step);
    const double bottom = row.lowest >= 0 && about.decimals == 0 ? std::max(floor, 0.0) : floor;
    const double top = step * std::ceil((row.highest + digit) / step);
    const auto y_of = [&](double value) {
        return area.bottom() - 3 - (value - bottom) / (top - bottom) * (area.height() - 8);
    };
    set_type(painter, 10, colour::quiet_text);
    const QRect scale(area.right() + 5, area.top() + 1, scale_px, area.height() - 2);
    painter.drawText(scale, Qt::AlignTop, QString::number(top, 'f', about.decimals));
    painter.drawText(scale, Qt::AlignBottom, QString::number(bottom, 'f', about.decimals));

    painter.setPen(QPen(colour::quiet_text, 1, Qt::DotLine));
    for (const RuleInfo& info : rule_infos()) {
        const AlarmRule& rule = limits_[info.kind];
        const bool is_level = info.range && info.kind != AlarmKind::pause && info.kind != AlarmKind::apnoea &&
                              info.kind != AlarmKind::st_shift;
        if (is_level && rule.is_on && vital_of(info.watched) == row.id && rule.limit >= bottom && rule.limit <= top)
            painter.drawLine(QLineF(area.left(), y_of(rule.limit), area.right(), y_of(rule.limit)));
    }
    QList<QLineF> segments;
    for (const QList<QPointF>& line : row.lines) {
        const auto place = [&](qsizetype i) { return QPointF(x_of(line[i].x()), y_of(line[i].y())); };
        for (qsizetype i = 1; i < line.size(); ++i) segments.append({place(i - 1), place(i)});
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(own, 1.5));
    painter.drawLines(segments);
}

}  // namespace tactus::ui
