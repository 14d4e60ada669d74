// The `--out` file of the commands that record.
#pragma once

#include "core/record/formats.h"
#include "device/acquisition/recording_queue.h"

namespace tactus::cli {

/// Other formats than `.tactus` are made from a recording at the end, so that a crash loses nothing.
class RecordingOutput {
public:
    static constexpr const char* help = "Its extension picks the format: .tactus, .csv, .edf, .bdf or .hea (WFDB)";

    /// Throws InputError for an extension that names no format.
    RecordingOutput(const std::filesystem::path& out, bool may_replace);

    /// Where to record. Looks at the disk, and throws InputError if the file exists or cannot be written.
    std::filesystem::path recording_path() const;

    /// Makes the file from a recording that has been saved. Throws InputError.
    void finish(const RecordingStatus& recording) const;

private:
    bool is_recording() const;

    std::filesystem::path out_;
    const Format* format_;
    bool may_replace_;
};

/// Empty unless the disk was so slow that samples were lost.
std::string loss_warning(const RecordingStatus& recording);

}  // namespace tactus::cli
