#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tactus::wfdb {

struct Annotation {
    double time_s = 0;
    char symbol = ' ';  ///< WFDB's one-letter code, such as N for a normal beat
    std::string text;
};

/// Reads an annotation file in MIT format, whose times count frames at `frame_rate_hz`.
std::vector<Annotation> read_annotations(const std::filesystem::path& path, double frame_rate_hz);

}  // namespace tactus::wfdb
