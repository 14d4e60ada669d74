#pragma once

#include <QColor>
#include <QString>

#include <string_view>

class QLabel;
class QPushButton;

namespace tactus::ui {

namespace colour {
inline constexpr QColor screen{0x03, 0x06, 0x09};
inline constexpr QColor grid{0x0f, 0x18, 0x1e};
inline constexpr QColor rule{0x1c, 0x27, 0x30};
inline constexpr QColor ecg{0x35, 0xe6, 0x7a};
inline constexpr QColor other_signal{0xf0, 0xe0, 0x70};
inline constexpr QColor stale{0x3a, 0x48, 0x50};
inline constexpr QColor text{0xe3, 0xea, 0xf0};
inline constexpr QColor quiet_text{0x85, 0x95, 0xa2};
inline constexpr QColor technical{0x5f, 0xdc, 0xf5};
inline constexpr QColor atrial{0xf2, 0xc1, 0x4e};
inline constexpr QColor recovery{0xc0, 0xa8, 0xff};
}  // namespace colour

void apply_theme();

/// A label that never takes its text for markup. The name picks its style in the theme.
QLabel* make_label(const QString& text, const char* name = "");

/// One of a row of buttons that choose a page.
QPushButton* make_tab(const QString& title, bool is_chosen);

void set_text_colour(QLabel& label, const QColor& colour);

inline QString qstring(std::string_view text) {
    return QString::fromUtf8(text.data(), std::ssize(text));
}

/// Buttons and menus take a single ampersand for a shortcut.
inline QString button_text(QString text) {
    return text.replace('&', "&&");
}

/// A message as it stands alone: with a capital and a full stop.
inline QString sentence(std::string_view message) {
    const QString text = qstring(message);
    return text.isEmpty() ? text : text.left(1).toUpper() + text.mid(1) + '.';
}

}  // namespace tactus::ui
