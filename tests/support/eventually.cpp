#ifdef QT_CORE_LIB
#include <QCoreApplication>
#endif

#include <thread>

#include "tests/support/files.h"

namespace tactus::test {

bool eventually(const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) return false;
#ifdef QT_CORE_LIB
        QCoreApplication::processEvents();
#endif
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    return true;
}

}  // namespace tactus::test
