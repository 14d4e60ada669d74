// The table of annotations that stands beside a CSV export.
#pragma once

#include <filesystem>

#include "core/record/annotation.h"

namespace tactus {

/// NAME.annotations.csv
std::filesystem::path annotation_table_of(const std::filesystem::path& csv);

/// Whether the file is one, by its row of titles.
bool is_annotation_table(const std::filesystem::path& path);

std::string annotation_table(std::span<const Annotation> annotations);

/// Empty if the file is none. Throws InputError for a row without a time.
std::vector<Annotation> read_annotation_table(const std::filesystem::path& path);

/// The columns `time_s` and `label` of any table, as `beats` and an export write them. A time alone is a beat of no
/// known class. Throws InputError for a row without a time, or with a label that is not known.
std::vector<Annotation> read_beat_table(const std::filesystem::path& path);

}  // namespace tactus
