#include "ui/paper/ink.h"

#include <QHash>
#include <QStaticText>

#include <cmath>

namespace tactus::ui {

void draw_peak_letter(QPainter& painter, const Ink& ink, std::string_view name, QPointF peak, bool upward, double top,
                      double bottom) {
    const int pixels = painter.font().pixelSize();
    const double size = pixels;
    const QColor& colour = name == "p" || name == "(p)"                 ? ink.atrial
                           : name == "t" || name == "u" || name == "s2" ? ink.recovery
                                                                        : ink.text;

    // Q and S step aside, for in a narrow complex they would overlap.
    const double aside = name == "q" ? -0.4 : name == "s" ? 0.4 : 0;
    const double y =
        std::max(top + 0.5 * size, std::min(peak.y() + (upward ? -1 : 1) * (0.5 * size + 6), bottom - 0.6 * size));

    // Shaping a text costs more than drawing it. These are never freed, for their fonts must not outlive the
    // application.
    static auto& shaped = *new QHash<QString, QStaticText>;
    const QString letter = QString::fromUtf8(name.data(), std::ssize(name)).toUpper();
    QStaticText& text = shaped[letter + QChar(pixels)];
    if (text.text().isEmpty()) {
        text.setText(letter);
        text.prepare({}, painter.font());
    }
    painter.setPen(colour);
    painter.drawStaticText(QPointF(peak.x() + aside * size - text.size().width() / 2, y - text.size().height() / 2),
                           text);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawEllipse(peak, size / 5.5, size / 5.5);
}

void draw_class_letter(QPainter& painter, const Ink& ink, char label, QPointF centre) {
    const double side = 1.25 * painter.font().pixelSize() + 1;
    const QRectF box(centre.x() - side / 2, centre.y() - side / 2, side, side);
    painter.setPen(Qt::NoPen);
    painter.setBrush(ink.of_label(label));
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(ink.paper);
    painter.drawText(box, Qt::AlignCenter, QChar(label));
}

void draw_pacer_tick(QPainter& painter, const Ink& ink, QPointF foot, bool is_guess) {
    constexpr int length_px = 14;
    for (int up = 2; up <= length_px; up += is_guess ? 4 : 2)
        painter.fillRect(QRectF(std::round(foot.x()) - 1, foot.y() - up, 2, 2), ink.text);
}

double round_step_below(double limit) {
    const double decade = std::pow(10, std::floor(std::log10(limit)));
    return decade * (limit >= 5 * decade ? 5 : limit >= 2 * decade ? 2 : 1);
}

}  // namespace tactus::ui
