// The window's colours, and helpers for labels and buttons.
#pragma once

#include <QColor>
#include <QKeySequence>
#include <QString>

#include <functional>
#include <string_view>

#include "ui/paper/ink.h"

class QLabel;
class QObject;
class QPushButton;

namespace tactus::ui {

/// Those of the theme in use.
namespace colour {
inline QColor screen;
inline QColor grid;
inline QColor rule;
inline QColor ecg;
inline QColor pulse;
inline QColor breathing;
inline QColor other_signal;
inline QColor stale;
inline QColor text;
inline QColor quiet_text;
inline QColor technical;
inline QColor atrial;
inline QColor recovery;
inline QColor warning;
inline QColor caution;
inline QColor disabled;
}  // namespace colour

enum class Theme : uint8_t { dark, light };

void apply_theme(Theme theme = Theme::dark);

/// Of a trace, and of its numbers.
const QColor& colour_of(ChannelKind kind);

Ink screen_ink();

/// Restyles now, and at each change of theme for as long as the owner lives.
void follow_theme(QObject* owner, const std::function<void()>& restyle);

/// A label that never takes its text for markup. The name picks its style in the theme.
QLabel* make_label(const QString& text, const char* name = "");

/// One of a row of buttons that choose a page.
QPushButton* make_tab(const QString& title, bool is_chosen);

/// With an icon of ui/CMakeLists.txt, or none, and a tool tip.
QPushButton* make_button(const QString& text, const char* name, const char* icon_name, const QString& help);

/// The key presses the button, and is named in its tooltip.
void give_key(QPushButton& button, const QKeySequence& key, const QString& help);
QPushButton* make_key_button(const QString& text, const char* name, const QKeySequence& key, const QString& help);

/// To one of the theme's colours, which it then follows.
void set_text_colour(QLabel& label, const QColor& colour);

inline QString qstring(std::string_view text) {
    return QString::fromUtf8(text.data(), std::ssize(text));
}

/// A tool tip takes some texts for markup.
inline QString plain_tip(const QString& text) {
    return "<p style='white-space: pre-wrap'>" + text.toHtmlEscaped() + "</p>";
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
