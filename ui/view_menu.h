// The View menu.
#pragma once

#include <QPushButton>

#include "device/bed/settings_file.h"

namespace tactus::ui {

/// Full screen, the theme and the list of keys.
QPushButton* make_view_menu(QWidget& window, SettingsFile& settings);

}  // namespace tactus::ui
