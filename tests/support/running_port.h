// An emulated device that runs in real time, on a thread of its own.
#pragma once

#include <thread>

#include "device/emulation/emulated_port.h"

namespace tactus::test {

class RunningPort : public EmulatedPort {
public:
    RunningPort(const std::string& device, const std::string& signal, const EmulationOptions& options = {},
                const PortOptions& port = {})
        : EmulatedPort(SourceSpec::parse(device), SourceSpec::parse(signal), options, port),
          thread_([this](const std::stop_token& stop) {
              for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(2)))
                  advance(steady_s());
          }) {}

private:
    std::jthread thread_;
};

}  // namespace tactus::test
