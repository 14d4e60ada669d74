// The colours and small drawing helpers that the screen and the report share.
#pragma once

#include <QPainter>

namespace tactus::ui {

/// The colours to draw with; as they stand here, for print.
struct Ink {
    QColor paper = Qt::white;
    QColor fine_grid{0xfb, 0xe6, 0xe4};
    QColor grid{0xf0, 0xb8, 0xb4};
    QColor rule{0xd0, 0xd6, 0xdb};
    QColor trace = Qt::black;
    QColor text{0x15, 0x20, 0x2a};
    QColor quiet{0x56, 0x66, 0x72};
    QColor atrial{0xa8, 0x5a, 0x00};
    QColor recovery{0x62, 0x36, 0xc9};
    QColor warning{0xc8, 0x20, 0x2c};
    QColor technical{0x00, 0x69, 0x7f};

    const QColor& of_label(char label) const {
        return label == 'V' || label == 'F' ? warning : label == 'S' ? atrial : quiet;
    }
};

inline void set_type(QPainter& painter, int pixels, const QColor& colour, bool is_bold = false) {
    QFont font = painter.font();
    font.setPixelSize(pixels);
    font.setBold(is_bold);
    painter.setFont(font);
    painter.setPen(colour);
}

/// A dot on the peak and its letter beyond it, in the painter's font, and between `top` and `bottom`.
void draw_peak_letter(QPainter& painter, const Ink& ink, std::string_view name, QPointF peak, bool upward, double top,
                      double bottom);

/// The largest of 1, 2, 5, 10, 20 … that is no more than the limit.
double round_step_below(double limit);

}  // namespace tactus::ui
