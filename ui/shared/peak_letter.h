#pragma once

#include <QHash>
#include <QPainter>
#include <QStaticText>

#include "ui/shared/theme.h"

namespace tactus::ui {

/// A dot on the peak and its letter beyond it, in the painter's font.
inline void draw_peak_letter(QPainter& painter, std::string_view name, QPointF peak, bool upward, int height) {
    const double size = painter.font().pixelSize();
    const QColor& ink = name == "p"                                  ? colour::atrial
                        : name == "t" || name == "u" || name == "s2" ? colour::recovery
                                                                     : colour::text;

    // Q and S step aside, for in a narrow complex they would overlap.
    const double aside = name == "q" ? -0.4 : name == "s" ? 0.4 : 0;
    const double y = qBound(0.5 * size, peak.y() + (upward ? -1 : 1) * (0.5 * size + 6), height - 0.6 * size);

    // Shaping a text costs more than drawing it.
    static auto& shaped =
        *new QHash<QString, QStaticText>;  // never freed, for its fonts must not outlive the application
    const QString letter = qstring(name).toUpper();
    QStaticText& text = shaped[letter + QChar(static_cast<int>(size))];
    if (text.text().isEmpty()) {
        text.setText(letter);
        text.prepare({}, painter.font());
    }
    painter.setPen(ink);
    painter.drawStaticText(QPointF(peak.x() + aside * size - text.size().width() / 2, y - text.size().height() / 2),
                           text);
    painter.setPen(Qt::NoPen);
    painter.setBrush(ink);
    painter.drawEllipse(peak, size / 5.5, size / 5.5);
}

}  // namespace tactus::ui
