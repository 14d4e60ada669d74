// A table's columns as a record, in which a gap takes no room.
#pragma once

#include "core/record/record.h"

namespace tactus::text {

/// From this row on, the rows are consecutive samples from this one.
struct RowRun {
    size_t row;
    int64_t sample;
};

/// `runs` are in order, and the first is of row 0.
int64_t sample_of_row(std::span<const RowRun> runs, size_t row);

std::unique_ptr<Record> make_table_record(RecordInfo info, std::vector<std::vector<double>> columns,
                                          std::vector<RowRun> runs);

}  // namespace tactus::text
