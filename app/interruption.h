// Catches the signals that ask a program to end.
#pragma once

#include <csignal>

namespace tactus {

/// While one exists, Ctrl-C and a request to terminate are noted, so that a program can end in good order.
class Interruption {
public:
    Interruption() {
        handle_with([](int) { signalled = 1; });
    }
    ~Interruption() { handle_with(SIG_DFL); }
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;

    bool happened() const { return signalled != 0; }

private:
    static void handle_with(void (*handler)(int)) {
        for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, handler);
    }

    static inline volatile std::sig_atomic_t signalled = 0;
};

}  // namespace tactus
