// Reads and writes WFDB annotation files.
#pragma once

#include <filesystem>
#include <span>

#include "core/record/annotation.h"

namespace tactus::wfdb {

/// Reads an annotation file in MIT format, whose times count frames at `frame_rate_hz`.
std::vector<Annotation> read_annotations(const std::filesystem::path& path, double frame_rate_hz);

/// One that lasts becomes two: a change of rhythm and the change back, or two comments.
std::string encode_annotations(std::span<const Annotation> annotations, double frame_rate_hz);

}  // namespace tactus::wfdb
