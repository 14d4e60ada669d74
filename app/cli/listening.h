// Runs the commands that talk to devices.
#pragma once

#include <functional>

#include "app/interruption.h"
#include "app/shared/source_argument.h"
#include "device/acquisition/acquisition.h"

class QCoreApplication;

namespace tactus {
class SleepLock;
}

namespace tactus::cli {

/// What `auto:` has found, or what a capture is of, in words.
std::string finding_in(const SourceStatus& source);

/// What the commands that talk to devices need: Qt's event loop, and an orderly end at Ctrl-C.
class Listening {
public:
    Listening();
    ~Listening();
    Listening(const Listening&) = delete;
    Listening& operator=(const Listening&) = delete;

    /// For as long as this lives. follow() does so by itself.
    void prevent_sleep() const;

    /// Until the time is up or `is_done`.
    void wait(double seconds, const std::function<bool()>& is_done) const;

    /// The same, from when every link is open, and only while more can come. A lost link is reported; one that
    /// cannot be opened throws InputError.
    void follow(const Acquisition& acquisition, double seconds, const std::function<bool()>& is_done) const;

    /// For as long as it takes. If that is long it says so, and lets the next signal end the program.
    void wait_for_disk(const std::function<bool()>& is_written,
                       const std::function<void(std::string_view)>& tell) const;

private:
    int argc_ = 0;
    std::unique_ptr<QCoreApplication> application_;
    std::unique_ptr<SleepLock> sleep_lock_;
    Interruption interruption_;
};

}  // namespace tactus::cli
