// How a command of tactus-cli declares its arguments and reports.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace tactus::cli {

/// One argument. Commands describe theirs, and main.cpp alone includes the parser, which is slow to compile.
struct Argument {
    struct Range {
        double lowest;
        double highest;
    };

    /// Is given each value of an option as it is read, for options whose order matters.
    using Each = std::function<void(const std::string&)>;

    std::string name;  ///< `--option`, or `NAME` for a positional one
    std::string help;
    std::variant<bool*, std::string*, std::vector<std::string>*, std::optional<double>*, size_t*, Each> value;
    bool required = false;
    std::optional<Range> range;
    std::vector<std::string> choices;
};

struct Command {
    std::string name;
    std::string help;
    std::vector<Argument> arguments;
    std::function<int()> run;  ///< returns the exit status
    std::string footer;
};

Command info_command();
Command beats_command();
Command events_command();
Command quality_command();
Command vitals_command();
Command analyze_command();
Command hrv_command();
Command convert_command();
Command record_command();
Command monitor_command();
Command emulate_command();
Command devices_command();
Command calibrate_command();
Command sync_command();
Command lag_command();
Command reconstruct_command();
Command plan_command();
Command experiment_command();
Command resting_command();
Command report_command();
Command corrections_command();
Command compare_command();
Command fit_command();
Command evaluate_command();

/// `commands` must outlive it, and may come to hold it.
Command describe_command(const std::vector<Command>& commands);

class UsageError : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Runs a function that reads an argument. What it refuses is wrong usage, not bad input.
auto usage(const auto& read) {
    try {
        return read();
    } catch (const std::runtime_error& error) {
        throw UsageError(error.what());
    }
}

/// One line on standard error.
void report(std::string_view message);

/// That line, with its end.
std::string message_line(std::string_view message);

}  // namespace tactus::cli
