// Parses the XML that describes an XDF file and each of its streams.
#pragma once

#include "core/record/record.h"

namespace tactus::xdf {

struct ValueFormat {
    size_t bytes = 0;  ///< 0 for strings
    double (*decode)(const char* bytes) = nullptr;
};

struct StreamHeader {
    std::string name;
    double nominal_hz = 0;  ///< 0 for an irregular stream
    ValueFormat format;
    bool holds_markers = false;

    /// Their counts are the stored values. Those whose kind the file leaves open have none stated.
    std::vector<Channel> channels;
};

/// Throws InputError that begins with `place`. Adds what the stream says of its subject and its device to `info`.
StreamHeader parse_stream_header(std::string_view xml, std::string_view place, RecordInfo& info);

/// When the recorder was started, if the file's header says.
std::optional<StartTime> parse_file_header(std::string_view xml);

}  // namespace tactus::xdf
