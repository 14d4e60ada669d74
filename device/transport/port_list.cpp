#include "device/transport/port_list.h"

#include <QSerialPortInfo>

#include <fcntl.h>
#include <fmt/core.h>
#include <grp.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

namespace tactus {
namespace {

namespace fs = std::filesystem;

/// An entry is a file of two lines, the path and the description. Empty where the session has no folder of its own.
fs::path entries_folder() {
    const QByteArray runtime = qgetenv("XDG_RUNTIME_DIR");
    return runtime.isEmpty() ? fs::path() : fs::path(runtime.toStdString()) / "tactus" / "ports";
}

/// The entry of a program that was killed is not locked. Its path may be someone's terminal by now.
bool is_held(const fs::path& entry) {
    const int descriptor = open(entry.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) return false;
    const bool held = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(descriptor);
    return held;
}

std::vector<SerialPortInfo> emulated_ports() {
    std::vector<SerialPortInfo> ports;
    std::error_code error;
    for (fs::directory_iterator entry(entries_folder(), error), end; !error && entry != end; entry.increment(error)) {
        if (!is_held(entry->path())) continue;
        SerialPortInfo port;
        std::ifstream file(entry->path());
        if (std::getline(file, port.path) && std::getline(file, port.description)) ports.push_back(std::move(port));
    }
    std::ranges::sort(ports, {}, &SerialPortInfo::path);
    return ports;
}

struct PortGroup {
    std::string name = "dialout";
    bool has_this_user = false;
};

/// Debian's is dialout, and Arch's uucp. Nobody should be told to join root's or the terminals'.
PortGroup group_of(const std::string& path) {
    constexpr size_t entry_bytes = 16384;
    std::array<char, entry_bytes> group_text{};
    std::array<char, entry_bytes> user_text{};
    struct stat status {};
    group its{};
    passwd own{};
    group* owners = nullptr;
    passwd* user = nullptr;
    if (stat(path.c_str(), &status) == 0) getgrgid_r(status.st_gid, &its, group_text.data(), entry_bytes, &owners);
    getpwuid_r(geteuid(), &own, user_text.data(), entry_bytes, &user);
    if (!owners || owners->gr_gid == 0 || std::string_view(owners->gr_name) == "tty") return {};
    PortGroup found{owners->gr_name};
    for (char** member = owners->gr_mem; user && *member; ++member)
        found.has_this_user |= std::string_view(*member) == user->pw_name;
    return found;
}

}  // namespace

std::vector<SerialPortInfo> list_serial_ports() {
    std::vector<SerialPortInfo> ports = emulated_ports();
    for (const QSerialPortInfo& port : QSerialPortInfo::availablePorts()) {
        const bool is_built_in = !port.hasVendorIdentifier() && !port.portName().startsWith("rfcomm");
        ports.push_back({port.systemLocation().toStdString(), port.description().toStdString(), is_built_in});
    }
    std::ranges::stable_partition(ports, std::logical_not(), &SerialPortInfo::is_built_in);
    for (SerialPortInfo& port : ports) port.problem = permission_problem(port.path);
    return ports;
}

std::string permission_problem(const std::string& path) {
    if (faccessat(AT_FDCWD, path.c_str(), R_OK | W_OK, AT_EACCESS) == 0 || errno != EACCES) return {};
    const PortGroup group = group_of(path);
    if (group.has_this_user)
        return fmt::format("permission denied; you have joined the {} group, so log out and in again", group.name);
    return fmt::format("permission denied; join the {0} group (sudo usermod -aG {0} $USER) and log in again",
                       group.name);
}

ListedPort::ListedPort(const std::string& path, const std::string& description) {
    const fs::path folder = entries_folder();
    if (folder.empty()) return;

    // Being listed is a convenience, so a failure here stops nothing.
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    entry_ = folder / fs::path(path).filename();
    fs::remove(entry_, ignored);
    std::ofstream(entry_) << path << '\n' << description << '\n';
    descriptor_ = open(entry_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor_ >= 0) flock(descriptor_, LOCK_EX);
}

ListedPort::~ListedPort() {
    if (descriptor_ < 0) return;
    std::error_code ignored;
    fs::remove(entry_, ignored);
    close(descriptor_);
}

}  // namespace tactus
