// Parses the header that ISHNE's files of samples and of beats share.
#pragma once

#include <istream>

#include "core/record/record.h"

namespace tactus::ishne {

inline constexpr std::string_view samples_mark = "ISHNE1.0";
inline constexpr std::string_view beats_mark = "ANN  1.0";

struct Header {
    bool holds_beats = false;
    int64_t data_offset = 0;
    int64_t stated_samples = 0;  ///< of one lead or of all: writers differ
    double rate_hz = 0;
    std::vector<Channel> leads;  ///< none in a file of beats
};

/// Also fills in the patient, the start, the notes and the warnings of `info`, whose origin errors name.
Header read_header(std::istream& stream, int64_t file_bytes, RecordInfo& info);

}  // namespace tactus::ishne
