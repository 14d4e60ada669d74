// Keeps a test away from the computer's own buses, settings and network.
#pragma once

#include "tests/support/files.h"

namespace tactus::test {

/// Points this process and its children at a bus and a settings folder of their own, and at no sound server. It must be
/// made before anything uses these.
class Isolation {
public:
    Isolation();

private:
    Folder folder_;
};

void start_private_bus();

}  // namespace tactus::test
