// Lists the serial ports that are plugged in or emulated, and says which of them cannot be opened.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tactus {

struct SerialPortInfo {
    std::string path;
    std::string description;
    bool is_built_in = false;  ///< a port of the computer's own, which is there whether or not anything is on it
    std::string problem;       ///< as permission_problem()
};

/// Those that are built in come last.
std::vector<SerialPortInfo> list_serial_ports();

/// Why this user may not open the port, and the remedy; empty if they may.
std::string permission_problem(const std::string& path);

/// Puts a pseudo-terminal on the list of this user's programs, for as long as it lives. The system lists none.
class ListedPort {
public:
    ListedPort(const std::string& path, const std::string& description);
    ~ListedPort();
    ListedPort(const ListedPort&) = delete;
    ListedPort& operator=(const ListedPort&) = delete;

private:
    std::filesystem::path entry_;
    int descriptor_ = -1;
};

}  // namespace tactus
