// Drops those of Qt's warnings that have no category to be turned off by.
#pragma once

#include <QString>

#include <string_view>

namespace tactus {

/// From now on, in the whole program. Calling it again changes nothing.
template <const std::string_view& Opening>
void drop_qt_warnings() {
    static const QtMessageHandler usual =
        qInstallMessageHandler([](QtMsgType type, const QMessageLogContext& context, const QString& text) {
            if (!text.startsWith(QLatin1String(Opening.data(), std::ssize(Opening)))) usual(type, context, text);
        });
}

}  // namespace tactus
