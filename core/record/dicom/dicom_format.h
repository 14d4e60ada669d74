// Reads and writes DICOM waveforms.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_dicom(std::string_view opening_bytes, std::string_view extension);

/// The rhythm strips, without median beats.
std::unique_ptr<Record> open_dicom(const std::filesystem::path& path, const OpenOptions& options);

/// As a 12-lead, a general or an ambulatory ECG, whichever is the first to hold the record's leads.
Warnings write_dicom(Record& record, const std::filesystem::path& path);

}  // namespace tactus
