// How a command of tactus-cli declares its arguments and reports.
#pragma once

#include <memory>

#include "app/shared/argument.h"

namespace tactus::cli {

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

/// One line on standard error.
void report(std::string_view message);

/// That line, with its end.
std::string message_line(std::string_view message);

}  // namespace tactus::cli
