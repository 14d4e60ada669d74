#include "device/transport/pseudo_terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <system_error>

#include "core/base/input_error.h"

namespace tactus {

PseudoTerminal::PseudoTerminal() : master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
    std::array<char, 64> name{};
    if (master_ < 0 || grantpt(master_) != 0 || unlockpt(master_) != 0 ||
        ptsname_r(master_, name.data(), name.size()) != 0) {
        const std::string reason = std::generic_category().message(errno);
        if (master_ >= 0) close(master_);
        throw InputError("/dev/ptmx: cannot make a pseudo-terminal: {}", reason);
    }
    path_ = name.data();

    // Once the host's end has been open, the master reports a hang-up whenever nobody holds it.
    const int host_end = open(path_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC);
    termios mode{};
    tcgetattr(host_end, &mode);
    cfmakeraw(&mode);
    tcsetattr(host_end, TCSANOW, &mode);
    close(host_end);
}

PseudoTerminal::~PseudoTerminal() {
    close(master_);
}

bool PseudoTerminal::host_is_listening() const {
    pollfd request{.fd = master_};
    return poll(&request, 1, 0) == 0;
}

std::string PseudoTerminal::read() const {
    std::array<char, 4096> bytes{};
    const ssize_t count = ::read(master_, bytes.data(), bytes.size());
    return {bytes.data(), static_cast<size_t>(std::max<ssize_t>(count, 0))};
}

size_t PseudoTerminal::write(std::string_view bytes) const {
    const ssize_t written = ::write(master_, bytes.data(), bytes.size());
    return written > 0 ? written : 0;
}

}  // namespace tactus
