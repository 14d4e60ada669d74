// The names of a WFDB export's files, and whether files of those names may be replaced.
#pragma once

#include "core/record/staged_file.h"

namespace tactus {

/// The nearest name that WFDB's own tools accept: up to 50 letters, digits, hyphens and underscores.
std::string wfdb_record_name(std::string_view wanted);

/// Throws InputError for a name that they would not accept, and for a `.dat` or `.atr` file that is an input, is
/// write-protected, or does not belong to a header at `path`.
void check_wfdb_output(const std::filesystem::path& path, Paths inputs);

}  // namespace tactus
