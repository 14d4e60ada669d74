// Opens a window where it was last time.
#pragma once

#include <QScreen>
#include <QWidget>

namespace tactus::ui {

/// `stored` is from `saveGeometry`. With none, or one that does not fit this screen, the window is maximized.
inline void show_as_stored(QWidget& window, const QByteArray& stored) {
    // Qt also restores a size from a screen that was up to a quarter wider.
    const bool is_restored = window.restoreGeometry(stored);
    const QSize room = window.screen()->availableSize();
    if (!is_restored || window.width() > room.width() || window.height() > room.height()) {
        window.resize(room);
        window.setWindowState(window.windowState() | Qt::WindowMaximized);
    }
    window.show();
}

}  // namespace tactus::ui
