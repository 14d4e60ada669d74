// The View menu.
#pragma once

#include <QPushButton>
#include <QSettings>

namespace tactus::ui {

/// Full screen, the theme and the list of keys.
QPushButton* make_view_menu(QWidget& window, QSettings& settings);

}  // namespace tactus::ui
