// Reads WAV files.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_wav(std::string_view opening_bytes, std::string_view extension);

/// Its channels are taken to be heart sound.
std::unique_ptr<Record> open_wav(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace tactus
