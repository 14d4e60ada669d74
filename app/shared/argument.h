// How both programs declare an argument, and refuse wrong usage.
#pragma once

#include <functional>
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

}  // namespace tactus::cli
