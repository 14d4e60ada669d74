#include "tests/support/isolation.h"

#include <QProcess>

#include <sys/prctl.h>

#include <csignal>

namespace tactus::test {

/// Qt keeps its first connection to the system bus, so there is one daemon for the whole process, which dies with it.
void start_private_bus() {
    static QProcess* daemon = nullptr;
    if (daemon) return;
    static const Folder folder;
    const std::string configuration = folder.write(
        "bus.conf",
        "<busconfig><listen>" + std::string(std::getenv("DBUS_SYSTEM_BUS_ADDRESS")) +
            "</listen><auth>EXTERNAL</auth><policy context='default'><allow own='*'/><allow send_destination='*'/>"
            "<allow receive_sender='*'/></policy></busconfig>");
    daemon = new QProcess;
    daemon->setChildProcessModifier([] { prctl(PR_SET_PDEATHSIG, SIGKILL); });
    daemon->start("dbus-daemon",
                  {"--nofork", "--print-address", "--config-file=" + QString::fromStdString(configuration)});
    if (!daemon->waitForReadyRead()) throw std::runtime_error("dbus-daemon did not start");
}

Isolation::Isolation() {
    setenv("DBUS_SYSTEM_BUS_ADDRESS", ("unix:path=" + folder_ / "bus").c_str(), 1);
    setenv("BLUETOOTH_FORCE_DBUS_LE_VERSION", "5.66", 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", ("unix:path=" + folder_ / "bus").c_str(), 1);
    setenv("PULSE_SERVER", ("unix:" + folder_ / "no-sound").c_str(), 1);
    setenv("CUPS_SERVER", (folder_ / "no-printers").c_str(), 1);

    // LSL asks the whole network, so only a test with a network of its own may load it.
    setenv("TACTUS_LIBLSL", (folder_ / "no-liblsl").c_str(), 1);
    setenv("XDG_CONFIG_HOME", (folder_ / "config").c_str(), 1);
    setenv("XDG_CACHE_HOME", (folder_ / "cache").c_str(), 1);
    setenv("XDG_DATA_HOME", (folder_ / "data").c_str(), 1);
    setenv("XDG_RUNTIME_DIR", (folder_ / "").c_str(), 1);
}

}  // namespace tactus::test
