#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "core/signal/channel.h"

namespace tactus::wfdb {

struct SignalSpec {
    Channel channel;
    std::string file;
    int format = 0;
    int64_t samples_per_frame = 1;
    int64_t skew_frames = 0;
    int64_t byte_offset = 0;
};

struct Header {
    double frame_rate_hz = 0;
    int64_t frames = 0;  ///< 0 where the header does not say
    std::vector<SignalSpec> signals;
};

Header read_header(const std::filesystem::path& path);

}  // namespace tactus::wfdb
