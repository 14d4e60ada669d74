// A pseudo-terminal, for emulators and tests.
#pragma once

#include <string>
#include <string_view>

namespace tactus {

/// The device's end of a serial port that exists only in software. Destroying it is like pulling the plug.
class PseudoTerminal {
public:
    PseudoTerminal();
    ~PseudoTerminal();
    PseudoTerminal(const PseudoTerminal&) = delete;
    PseudoTerminal& operator=(const PseudoTerminal&) = delete;

    /// What the host opens.
    const std::string& path() const { return path_; }
    bool host_is_listening() const;

    /// The speed that the host has set, which both ends share.
    int baud() const;
    void set_baud(int baud) const;

    /// Never waits. Returns how many bytes the port took.
    size_t write(std::string_view bytes) const;

    /// What the host has sent. Never waits.
    std::string read() const;

private:
    int master_;
    std::string path_;
};

}  // namespace tactus
