// Parses the header of an EDF or BDF file.
#pragma once

#include <istream>

#include "core/record/record.h"

namespace tactus::edf {

struct Signal {
    Channel channel;
    int64_t samples_a_record = 0;
    int64_t offset = 0;  ///< in bytes, within a data record
    bool holds_annotations = false;
};

struct FileHeader {
    int64_t bytes = 0;
    int64_t sample_bytes = 2;
    int64_t record_bytes = 0;
    int64_t records = 0;  ///< the whole ones that the file has
    double record_s = 0;
    bool is_discontinuous = false;
    std::vector<Signal> signals;
};

/// Also fills in the patient, the start and the warnings of `info`, whose origin errors name.
FileHeader read_file_header(std::istream& stream, int64_t file_bytes, RecordInfo& info);

}  // namespace tactus::edf
