// Opens WFDB records of one segment or several.
#pragma once

#include "core/record/record.h"
#include "core/record/wfdb/header.h"

namespace tactus::wfdb {

std::unique_ptr<Record> open_one_segment(const std::filesystem::path& path, Header header);

/// Joins the segments that a header lists. A signal that a segment lacks is missing there.
std::unique_ptr<Record> open_segments(const std::filesystem::path& path, const Header& header);

}  // namespace tactus::wfdb
