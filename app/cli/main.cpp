#include <CLI/CLI.hpp>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "app/cli/command.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/staged_file.h"

namespace tactus::cli {
namespace {

constexpr int bad_input = 1;
constexpr int wrong_usage = 2;

/// Each segment of a long record needs as much memory as the one before has freed. Handed back to the system, every
/// page would have to be faulted in again.
void keep_freed_memory() {
#ifdef __GLIBC__
    constexpr int segment_bytes = 64 << 20;
    mallopt(M_TRIM_THRESHOLD, segment_bytes);
    mallopt(M_MMAP_THRESHOLD, segment_bytes / 4);
#endif
}

CLI::Validator within(Argument::Range range) {
    const std::string span = fmt::format("{} to {}", range.lowest, range.highest);
    return {[=](const std::string& text) {
                const auto value = parse_number(text);
                const bool fits = value && *value >= range.lowest && *value <= range.highest;
                return fits ? "" : fmt::format("'{}' is not a number from {}", excerpt(text), span);
            },
            span};
}

void declare(CLI::App& app, const Argument& argument) {
    CLI::Option* option = std::visit(
        [&]<typename Value>(const Value& value) {
            if constexpr (std::is_same_v<Value, bool*>) {
                return app.add_flag(argument.name, *value, argument.help);
            } else if constexpr (std::is_same_v<Value, Argument::Each>) {
                return app.add_option_function<std::string>(argument.name, value, argument.help)->trigger_on_parse();
            } else {
                return app.add_option(argument.name, *value, argument.help);
            }
        },
        argument.value);
    option->required(argument.required);
    if (argument.range) option->check(within(*argument.range));
    if (!argument.choices.empty()) option->check(CLI::IsMember(argument.choices));
}

int run(int argc, char** argv) {
    std::vector<Command> commands{info_command(),      beats_command(),       events_command(),  quality_command(),
                                  vitals_command(),    analyze_command(),     hrv_command(),     resting_command(),
                                  report_command(),    corrections_command(), compare_command(), convert_command(),
                                  record_command(),    monitor_command(),     emulate_command(), devices_command(),
                                  calibrate_command(), sync_command(),        lag_command(),     reconstruct_command(),
                                  plan_command(),      experiment_command(),  fit_command(),     evaluate_command()};
    commands.push_back(describe_command(commands));
    CLI::App app("Tactus, an open heart monitor. Not a certified medical device.", "tactus-cli");
    app.set_version_flag("--version", "tactus-cli " TACTUS_VERSION);
    app.require_subcommand(0, 1);
    for (const Command& command : commands) {
        CLI::App& subcommand = *app.add_subcommand(command.name, command.help);
        subcommand.footer(command.footer);
        for (const Argument& argument : command.arguments) declare(subcommand, argument);
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0) return app.exit(error);
        report(fmt::format("{} (see --help)", error.what()));
        return wrong_usage;
    }
    if (app.get_subcommands().empty()) {
        std::fputs(app.help().c_str(), stderr);
        return wrong_usage;
    }
    const int status = std::ranges::find(commands, app.get_subcommands()[0]->get_name(), &Command::name)->run();
    if (std::fflush(stdout) != 0 || std::ferror(stdout)) throw InputError("standard output: cannot write");
    return status;
}

}  // namespace

std::string message_line(std::string_view message) {
    std::string line(message);
    std::ranges::replace(line, '\n', ' ');
    // On a terminal, a line of progress may stand there.
    return fmt::format("{}tactus-cli: {}\n", isatty(STDERR_FILENO) == 1 ? "\r\x1b[K" : "", line);
}

void report(std::string_view message) {
    std::fputs(message_line(message).c_str(), stderr);
}

}  // namespace tactus::cli

int main(int argc, char** argv) {
    tactus::clean_up_at_signals();
    tactus::cli::keep_freed_memory();
    try {
        return tactus::cli::run(argc, argv);
    } catch (const tactus::cli::UsageError& error) {
        tactus::cli::report(error.what());
        return tactus::cli::wrong_usage;
    } catch (const std::bad_alloc&) {
        tactus::cli::report(tactus::InputError::out_of_memory(argc > 1 ? argv[1] : "").what());
        return tactus::cli::bad_input;
    } catch (const std::exception& error) {
        tactus::cli::report(error.what());
        return tactus::cli::bad_input;
    }
}
