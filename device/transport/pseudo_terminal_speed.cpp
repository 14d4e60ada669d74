// The kernel's own termios gives a speed as a number, and cannot be included beside the C library's.
#include <asm/termbits.h>
#include <sys/ioctl.h>

#include "device/transport/pseudo_terminal.h"

namespace tactus {

int PseudoTerminal::baud() const {
    termios2 mode{};
    ioctl(master_, TCGETS2, &mode);
    return static_cast<int>(mode.c_ospeed);
}

void PseudoTerminal::set_baud(int baud) const {
    termios2 mode{};
    ioctl(master_, TCGETS2, &mode);
    mode.c_cflag = (mode.c_cflag & ~CBAUD) | BOTHER;
    mode.c_ispeed = mode.c_ospeed = baud;
    ioctl(master_, TCSETS2, &mode);
}

}  // namespace tactus
