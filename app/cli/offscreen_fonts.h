// Lets a command draw text without a display.
#pragma once

#include <QGuiApplication>

#include "device/transport/qt_warnings.h"

namespace tactus::cli {

/// Fonts need an application for as long as they are used.
class OffscreenFonts {
private:
    /// Qt asks for XDG_RUNTIME_DIR only to learn whether this is a Flatpak, and complains under cron or ssh.
    static constexpr std::string_view path_warning = "QStandardPaths: ";

    static bool prepare_qt() {
        drop_qt_warnings<path_warning>();
        return qputenv("QT_QPA_PLATFORM", "offscreen");
    }

    bool is_offscreen_ = prepare_qt();
    std::string name_ = "tactus-cli";
    std::array<char*, 2> arguments_{name_.data(), nullptr};
    int count_ = 1;
    QGuiApplication application_{count_, arguments_.data()};
};

}  // namespace tactus::cli
