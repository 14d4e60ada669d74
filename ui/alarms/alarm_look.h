// The colour and sign of each alarm priority.
#pragma once

#include <QColor>
#include <QString>

#include "core/monitor/alarm.h"

namespace tactus::ui {

/// The same in both themes.
inline QColor priority_colour(Priority priority) {
    return std::array{QColor(0xe0, 0x1b, 0x24), QColor(0xff, 0xd4, 0x26),
                      QColor(0x4f, 0xd8, 0xf2)}[static_cast<size_t>(priority)];
}

/// So that colour is never the only sign.
inline QString priority_sign(Priority priority) {
    return {3 - static_cast<int>(priority), '!'};
}

}  // namespace tactus::ui
