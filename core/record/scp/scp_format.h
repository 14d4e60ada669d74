// Reads SCP-ECG files (EN 1064).
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_scp(std::string_view opening_bytes, std::string_view extension);

/// The channels are the rhythm strip, in mV. The cart's statements become notes.
std::unique_ptr<Record> open_scp(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace tactus
