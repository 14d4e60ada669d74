// Recognizes a table of RR intervals or of beat times.
#pragma once

#include "core/record/formats.h"
#include "core/record/text/table.h"

namespace tactus {

/// Null if the table holds a signal instead. Without a title that says so, the values alone must rule a signal out.
std::unique_ptr<Record> open_interval_table(const text::Table& table, const RecordInfo& info,
                                            const OpenOptions& options);

}  // namespace tactus
