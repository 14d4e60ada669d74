// Reads and writes EDF and BDF files.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_edf(std::string_view opening_bytes, std::string_view extension);

/// EDF, EDF+ and BDF, continuous or not, also while they are being written.
std::unique_ptr<Record> open_edf(const std::filesystem::path& path, const OpenOptions& options);

/// EDF+ with 16 bits a sample, and BDF+ with 24.
Warnings write_edf(Record& record, const std::filesystem::path& path);
Warnings write_bdf(Record& record, const std::filesystem::path& path);

namespace edf {

/// The format has no missing samples, and only whole data records. These annotations say what it cannot.
inline constexpr std::string_view missing_prefix = "No signal: ";
inline constexpr std::string_view marker_prefix = "WFDB marker ";
inline constexpr std::string_view end_text = "Recording ends";

inline constexpr size_t label_length = 16;

/// Within an annotation signal.
inline constexpr char text_end = '\x14';
inline constexpr char duration_start = '\x15';

}  // namespace edf
}  // namespace tactus
