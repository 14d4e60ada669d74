// Corrections as a file of their own, and inside a recording that has just been written. Failures throw InputError.
#pragma once

#include "core/corrections/edits.h"
#include "core/record/record.h"

namespace tactus::corrections {

inline constexpr std::string_view edit_file_extension = ".corrections";

void save_steps(std::span<const Step> steps, const RecordInfo& record, const std::filesystem::path& path);

/// Those of the file that do not already open `present`, in their order. Refuses a file that was saved from a record of
/// another length.
std::vector<Step> load_steps(const std::filesystem::path& path, const RecordInfo& record,
                             std::span<const Step> present);

/// In place of any that it has.
void put_into_recording(std::span<const Step> steps, const std::filesystem::path& path);

}  // namespace tactus::corrections
