// Lets a command draw text without a display.
#pragma once

#include <QGuiApplication>

namespace tactus::cli {

/// Fonts need an application for as long as they are used.
class OffscreenFonts {
private:
    bool is_offscreen_ = qputenv("QT_QPA_PLATFORM", "offscreen");
    std::string name_ = "tactus-cli";
    std::array<char*, 2> arguments_{name_.data(), nullptr};
    int count_ = 1;
    QGuiApplication application_{count_, arguments_.data()};
};

}  // namespace tactus::cli
