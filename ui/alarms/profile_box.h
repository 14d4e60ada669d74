// Lists the alarm profiles in a combo box.
#pragma once

#include <QComboBox>

#include "core/monitor/alarm_limits.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

/// Its index is the profile's. The last one that has these limits is chosen, or else none.
inline void show_profiles(QComboBox& box, std::span<const AlarmProfile> profiles, const AlarmLimits& limits) {
    box.clear();
    box.setPlaceholderText(QComboBox::tr("As set by hand"));
    int chosen = -1;
    for (const AlarmProfile& profile : profiles) {
        if (profile.limits == limits) chosen = box.count();
        const QString name = qstring(profile.name);
        box.addItem(name.left(1).toUpper() + name.mid(1));
    }
    box.setCurrentIndex(chosen);
}

}  // namespace tactus::ui
