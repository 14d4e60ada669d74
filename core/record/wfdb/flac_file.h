// Reads a WFDB signal file that is coded with FLAC: formats 508, 516 and 524.
#pragma once

#include <sndfile.h>

#include <memory>
#include <span>

#include "core/record/wfdb/header.h"

namespace tactus::wfdb {

constexpr bool is_flac_format(int format) {
    return format == 508 || format == 516 || format == 524;
}

/// Each signal is a channel of the FLAC stream, whose own rate means nothing.
class FlacFile {
public:
    /// `signals` are those that the header puts in this file. Throws InputError if it does not hold such.
    FlacFile(std::filesystem::path path, std::span<const SignalSpec> signals);

    /// Of each signal, as far as the file can be decoded.
    int64_t samples() const { return samples_; }

    /// Counts, or missing samples. All that are asked for must be there.
    void read(size_t signal, int64_t first, std::span<double> out);

private:
    SF_INFO reopen();
    bool load(int64_t first, int64_t count);
    int64_t count_by_decoding();

    std::filesystem::path path_;
    std::unique_ptr<SNDFILE, decltype(&sf_close)> file_{nullptr, sf_close};
    int64_t channels_;
    int64_t skipped_;  ///< in these formats, the header's byte offset counts samples
    int32_t missing_count_;
    int bits_ = 0;
    int64_t samples_ = 0;
    std::vector<int32_t> loaded_;
    int64_t loaded_first_ = 0;
    int64_t position_ = 0;
};

}  // namespace tactus::wfdb
