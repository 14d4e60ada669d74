#include "ui/paper/plot_frame.h"

namespace tactus::ui {
namespace {

constexpr QMarginsF scale_room{44, 26, 12, 20};

void draw_title(QPainter& painter, const Ink& ink, const QRectF& outer, const QString& title) {
    set_type(painter, 12, ink.quiet);
    painter.drawText(outer.adjusted(4, 0, 0, 0), Qt::AlignTop,
                     painter.fontMetrics().elidedText(title, Qt::ElideRight, qRound(outer.width()) - 4));
}

}  // namespace

double PlotAxis::share_of(double value) const {
    return is_logarithmic ? std::log(value / lowest) / std::log(highest / lowest)
                          : (value - lowest) / (highest - lowest);
}

std::vector<double> PlotAxis::ticks(double wanted) const {
    std::vector<double> values;
    if (is_logarithmic) {
        for (double value = round_step_below(highest); value >= lowest;)
            value = round_step_below(0.9 * values.emplace_back(value));
        return values;
    }
    const double step = round_step_below(2 * (highest - lowest) / std::max(wanted, 3.0));
    for (auto tick = static_cast<int64_t>(std::ceil(lowest / step));
         static_cast<double>(tick) * step <= highest + step / 1000; ++tick)
        values.push_back(static_cast<double>(tick) * step);
    return values;
}

PlotFrame::PlotFrame(QPainter& painter, const Ink& ink, const QRectF& outer, const QString& title, PlotAxis x,
                     PlotAxis y, bool is_square)
    : rect(outer.marginsRemoved(scale_room)), x_(x), y_(y) {
    if (is_square) rect.setSize(rect.size().boundedTo(rect.size().transposed()));
    draw_title(painter, ink, outer, title);
    set_type(painter, 10, ink.quiet);
    const auto text_of = [](double value) {
        return value >= 10000 ? QString::number(value / 1000) + 'k' : QString::number(value);
    };
    for (const double value : x.ticks(rect.width() / 50)) {
        const double left = at(value, y.lowest).x();
        painter.fillRect(QRectF(std::round(left), rect.top(), 1, rect.height()), ink.rule);
        painter.drawText(QRectF(left - 30, rect.bottom() + 2, 60, 16), Qt::AlignCenter, text_of(value));
    }
    for (const double value : y.ticks(rect.height() / 36)) {
        const double top = at(x.lowest, value).y();
        painter.fillRect(QRectF(rect.left(), std::round(top), rect.width(), 1), ink.rule);
        painter.drawText(QRectF(rect.left() - 44, top - 8, 39, 16), Qt::AlignRight | Qt::AlignVCenter, text_of(value));
    }
}

void draw_missing_plot(QPainter& painter, const Ink& ink, const QRectF& outer, const QString& title) {
    draw_title(painter, ink, outer, title);
    painter.drawText(outer.marginsRemoved(scale_room), Qt::AlignCenter, "---");
}

}  // namespace tactus::ui
