// Catches the signals that ask a program to end.
#pragma once

#include <atomic>
#include <csignal>

#include "core/record/staged_file.h"

namespace tactus {

/// While one exists, Ctrl-C, a request to terminate and a closed terminal are noted, so that a program can end in good
/// order.
class Interruption {
public:
    Interruption() {
        handle_with([](int) { signalled = true; });
    }
    ~Interruption() { release(); }
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;

    bool happened() const { return signalled; }

    /// From now on these signals end the program at once.
    static void release() { handle_with(clean_up_and_end); }

private:
    static void handle_with(void (*handler)(int)) {
        for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, handler);

        // Whoever ran this under nohup wants it to outlive the terminal.
        if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, handler);
    }

    static inline std::atomic<bool> signalled = false;
};

}  // namespace tactus
