// Lets a command draw text without a display.
#pragma once

#include <QGuiApplication>

namespace tactus::cli {

/// Fonts need an application for as long as they are used.
class OffscreenFonts {
private:
    /// Qt asks for XDG_RUNTIME_DIR only to learn whether this is a Flatpak, and complains under cron or ssh.
    static bool drop_path_warnings() {
        static const QtMessageHandler usual =
            qInstallMessageHandler([](QtMsgType type, const QMessageLogContext& context, const QString& text) {
                if (!text.startsWith("QStandardPaths: ")) usual(type, context, text);
            });
        return true;
    }

    bool is_quiet_ = drop_path_warnings();
    bool is_offscreen_ = qputenv("QT_QPA_PLATFORM", "offscreen");
    std::string name_ = "tactus-cli";
    std::array<char*, 2> arguments_{name_.data(), nullptr};
    int count_ = 1;
    QGuiApplication application_{count_, arguments_.data()};
};

}  // namespace tactus::cli
