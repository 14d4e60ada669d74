#include "ui/shared/window_place.h"

#include <gmock/gmock.h>

namespace tactus::test {
namespace {

QByteArray stored_at(QSize size) {
    QWidget window;
    window.resize(size);
    return window.saveGeometry();
}

TEST(WindowPlace, AStoredSizeIsKeptOnlyIfItFitsTheScreen) {
    QWidget small;
    const QSize room = small.screen()->availableSize();
    ui::show_as_stored(small, stored_at(room / 2));
    EXPECT_TRUE(small.isVisible() && !small.isMaximized());
    EXPECT_TRUE(small.size() == room / 2);

    for (const QByteArray& stored : {QByteArray(), stored_at(room + QSize(80, 0)), stored_at(room + QSize(0, 80))}) {
        QWidget window;
        ui::show_as_stored(window, stored);
        EXPECT_TRUE(window.isVisible() && window.isMaximized());
        EXPECT_LE(window.width(), room.width());
        EXPECT_LE(window.height(), room.height());
    }
}

}  // namespace
}  // namespace tactus::test
