// Reads MATLAB files that have no WFDB header.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_mat(std::string_view opening_bytes, std::string_view extension);

/// The format says nothing of what a variable means, so the record lists what was guessed. Throws UnknownRate if
/// neither the file nor the options give a rate.
std::unique_ptr<Record> open_mat(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace tactus
