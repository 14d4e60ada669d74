// Ends an acquisition's recording in a test.
#pragma once

#include "device/acquisition/acquisition.h"
#include "tests/support/files.h"

namespace tactus::test {

inline void stop_and_save(Acquisition& acquisition) {
    acquisition.stop();
    ASSERT_TRUE(eventually([&] { return acquisition.recorder().is_all_written(); }));
}

}  // namespace tactus::test
