// The key that marks a moment, with a menu of named marks on the keys 1 to 9.
#pragma once

#include "device/bed/settings_file.h"
#include "ui/shared/icon_key.h"

namespace tactus::ui {

/// `mark` gets an empty name for a mark that is only numbered. The names are remembered in the settings.
IconKey* make_mark_key(SettingsFile& settings, const std::function<void(const QString& name)>& mark);

}  // namespace tactus::ui
