// Reads XDF files, which LabRecorder makes of Lab Streaming Layer streams.
#pragma once

#include "core/record/formats.h"

namespace tactus {

/// Also knows one that is compressed with gzip.
Match match_xdf(std::string_view opening_bytes, std::string_view extension);

/// The numeric streams become channels on one time axis, and the markers annotations.
std::unique_ptr<Record> open_xdf(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace tactus
