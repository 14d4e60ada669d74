// Parses a WFDB header file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "core/record/record.h"
#include "core/record/start_time.h"
#include "core/signal/channel.h"

namespace tactus::wfdb {

struct SignalSpec {
    Channel channel;
    std::string file;
    int format = 0;
    int64_t samples_per_frame = 1;
    int64_t skew_frames = 0;
    int64_t byte_offset = 0;
    int64_t first_count = 0;  ///< from which format 8 adds up its differences
    bool has_zero_checksum = false;
};

struct Segment {
    std::string name;
    int64_t frames = 0;
};

struct Header {
    double frame_rate_hz = 0;
    int64_t frames = 0;  ///< 0 where the header does not say
    std::vector<SignalSpec> signals;
    std::vector<Segment> segments;  ///< a header has these, or signals, or neither
    std::optional<StartTime> start;
    std::string comments;
    std::vector<std::string> warnings;
};

Header read_header(const std::filesystem::path& path);

/// Without its channels and samples. The files are the header, its signal files and its annotations.
RecordInfo describe_record(const std::filesystem::path& path, const Header& header);

}  // namespace tactus::wfdb
