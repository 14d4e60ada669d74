// A board on a pseudo-terminal that prints a line a sample, in real time.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "core/simulation/patient.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/support/files.h"

namespace tactus::test {

/// It starts when the host first listens. From then on it samples whether or not anyone does.
class Board {
public:
    using Line = std::function<std::string(int64_t sample)>;

    Board(double rate_hz, Line line);

    /// Lead II in counts, at the patient's own rate.
    explicit Board(const PatientSettings& patient);

    std::string source(double stated_hz) const;
    void unplug();
    void plug_in();
    void set_rate(double rate_hz);
    void set_line(Line line);
    int64_t samples() const;

private:
    void run(const std::stop_token& stop);

    Folder folder_;
    mutable std::mutex mutex_;
    std::unique_ptr<PseudoTerminal> port_;
    double rate_hz_;
    Line line_;
    int64_t samples_ = 0;
    std::jthread thread_;
};

}  // namespace tactus::test
