#include <QApplication>

#include <gtest/gtest.h>

#include "tests/support/fake_bluez.h"
#include "ui/shared/theme.h"

int main(int argc, char** argv) {
    testing::InitGoogleTest(&argc, argv);
    qputenv("QT_QPA_PLATFORM", "offscreen");
    const tactus::test::Isolation isolation;
    const QApplication application(argc, argv);
    tactus::ui::apply_theme();
    return RUN_ALL_TESTS();
}
