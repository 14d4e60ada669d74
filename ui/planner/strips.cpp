#include "ui/planner/strips.h"

#include <QPainter>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int gutter_px = 76;

}  // namespace

Strips::Strips() {
    setObjectName("strips");
    setMinimumSize(300, 240);
}

void Strips::show_outcomes(std::vector<double> analog, std::vector<experiment::Outcome> outcomes) {
    analog_ = std::move(analog);
    outcomes_ = std::move(outcomes);
    update();
}

void Strips::scroll_to(double time_s) {
    first_ = std::llround(time_s * experiment::fine_hz);
    update();
}

void Strips::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), colour::screen);
    const int64_t across = std::llround(shown_s * experiment::fine_hz);
    const int64_t end = std::min<int64_t>(first_ + across, std::ssize(analog_));
    double lowest = 110;
    double highest = 130;
    for (int64_t i = first_; i < end; ++i) {
        lowest = std::fmin(lowest, analog_[i] - 5);
        highest = std::fmax(highest, analog_[i] + 3);
    }
    const double tall = static_cast<double>(height()) / experiment::techniques.size();
    painter.setRenderHint(QPainter::Antialiasing);
    for (size_t strip = 0; strip < outcomes_.size(); ++strip) {
        const double top = tall * static_cast<double>(strip);
        const auto draw = [&](const std::vector<double>& counts, const QColor& ink) {
            const auto point = [&](int64_t i) {
                return QPointF(
                    gutter_px + static_cast<double>((i - first_) * (width() - gutter_px)) / static_cast<double>(across),
                    top + tall * (highest - counts[i]) / (highest - lowest));
            };
            QList<QLineF> lines;
            for (int64_t i = first_ + 1; i < end; ++i) {
                if (!std::isnan(counts[i - 1] + counts[i])) lines.append({point(i - 1), point(i)});
            }
            painter.setPen(QPen(ink, 1));
            painter.drawLines(lines);
        };
        draw(analog_, colour::stale);
        draw(outcomes_[strip].counts, colour::ecg);
        const experiment::Technique& technique = experiment::techniques[strip];
        painter.drawText(QPointF(8, top + 18), qstring(technique.name));
        painter.setPen(colour::quiet_text);
        painter.drawText(QPointF(8, top + 35), QString("%1 bit/s").arg(technique.bits_per_s()));
        painter.fillRect(QRectF(0, std::round(top + tall) - 1, width(), 1), colour::rule);
    }
}

}  // namespace tactus::ui
