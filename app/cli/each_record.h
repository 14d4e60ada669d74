// Runs a command's job on several records at once, and prints the results in the order of the arguments.
#pragma once

#include <functional>
#include <span>
#include <string>

namespace tactus::cli {

/// Is given a record's place, and a function that takes its share done. Returns what to print for it.
using RecordJob = std::function<std::string(size_t index, const std::function<void(double)>& note_share_done)>;

/// Each result is printed as soon as those before it are out. A bad file is reported and stops nothing. Returns the
/// exit status.
int print_each_record(std::span<const std::string> paths, size_t threads, const RecordJob& job);

}  // namespace tactus::cli
