// Runs the built programs and CMake from a test.
#pragma once

#include <memory>
#include <string>
#include <vector>

class QProcess;

namespace tactus::test {

struct Outcome {
    int status = -1;
    std::string out;
    std::string err;
};

std::string program_path(const std::string& name);
std::string source_path(const std::string& name);

/// One of the built programs, run with no display.
class Program {
public:
    explicit Program(const std::vector<std::string>& arguments, const std::string& name = "tactus-cli");
    ~Program();
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    std::string read_line();
    void signal(int number);
    Outcome finish();

private:
    std::unique_ptr<QProcess> process_;
};

inline Outcome cli(const std::vector<std::string>& arguments) {
    return Program(arguments).finish();
}

/// Runs the build's check of the layers on a source tree.
Outcome check_layers(const std::string& root);

/// Installs the built library, and builds a CMake project against it with this build's compiler flags.
Outcome install_library(const std::string& prefix);
Outcome build_against(const std::string& prefix, const std::string& project, const std::string& build_folder);

/// The cells of a CSV column, without its title.
std::vector<std::string> column(const std::string& csv, const std::string& title);
std::vector<double> numbers(const std::vector<std::string>& cells);

}  // namespace tactus::test
