// The colours and small drawing helpers that the screen and the report share.
#pragma once

#include <QPaintEngine>
#include <QPainter>

#include "core/signal/channel.h"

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

/// Some files end their channels' names with a comma.
inline QString shown_name(const Channel& channel) {
    return QString::fromStdString(channel.name.substr(0, channel.name.find_last_not_of(", ") + 1));
}

/// For a PDF. A font's alternate glyphs, such as Inter's hyphen between digits, could not be searched or copied there.
inline void use_plain_glyphs(QPainter& painter) {
    QFont font = painter.font();
    font.setStyleStrategy(QFont::PreferNoShaping);
    painter.setFont(font);
}

/// The same, in a font of the page's own, which no screen has hinted.
inline void use_print_font(QPainter& painter) {
    QFont font = painter.font();
    font.setFamilies({"Inter", "DejaVu Sans"});
    font.setHintingPreference(QFont::PreferNoHinting);
    painter.setFont(font);
    use_plain_glyphs(painter);
}

/// To Qt a PDF writer is no printer.
inline bool is_print(const QPainter& painter) {
    return painter.device()->devType() == QInternal::Printer || painter.paintEngine()->type() == QPaintEngine::Pdf;
}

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

/// A beat's class in a box of its colour, so that S and Q are not taken for waves. It is in the painter's font.
void draw_class_letter(QPainter& painter, const Ink& ink, char label, QPointF centre);

/// Upward from its foot. It is dotted where the spike is only guessed from the beat's shape.
void draw_pacer_tick(QPainter& painter, const Ink& ink, QPointF foot, bool is_guess);

inline bool names_a_class(std::string_view mark_name) {
    return mark_name.size() == 1 && mark_name[0] >= 'A' && mark_name[0] <= 'Z';
}

/// The largest of 1, 2, 5, 10, 20 … that is no more than the limit.
double round_step_below(double limit);

}  // namespace tactus::ui
