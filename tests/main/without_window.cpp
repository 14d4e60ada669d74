#include <QCoreApplication>

#include <gtest/gtest.h>

#include "tests/support/fake_bluez.h"

int main(int argc, char** argv) {
    testing::InitGoogleTest(&argc, argv);
    const tactus::test::Isolation isolation;
    const QCoreApplication application(argc, argv);
    return RUN_ALL_TESTS();
}
