// A row's checksum, in a form from which the row can be read even when the database around it is broken.
#pragma once

#include "core/record/tactus/tables.h"

namespace tactus {

/// It holds the row's values, but for a blob. SQLite stores that just before the seal, and the checksum covers both.
/// docs/formats.md gives the bytes.
std::string seal_of(const Row& row);

/// Whether the row, whose revision is not known, is what was sealed.
bool matches_seal(Row row, std::string_view seal);

/// Finds every whole sealed row in a stretch of a file. A row borrows from the bytes.
void find_sealed_rows(std::string_view bytes, const std::function<void(const Row&)>& found);

}  // namespace tactus
