// The `--out` file of the commands that record.
#pragma once

#include "core/record/formats.h"
#include "device/acquisition/recording_queue.h"
#include "device/protocol/source_spec.h"

namespace tactus::cli {

/// Other formats than `.tactus` are made from a recording at the end, so that a crash loses nothing.
class RecordingOutput {
public:
    static constexpr const char* help =
        "Its extension picks the format: .tactus, .csv, .edf, .bdf, .hea (WFDB), .dcm or .xml (aECG)";

    using Tell = std::function<void(std::string_view)>;

    /// Throws InputError for an extension that names no format.
    RecordingOutput(const std::filesystem::path& out, bool may_replace);

    bool is_recording() const;

    /// Where to record. Looks at the disk, and throws InputError if the file exists, cannot be written, or is played
    /// by one of the sources.
    std::filesystem::path recording_path(std::span<const SourceSpec> sources) const;

    /// Makes the file from a recording that has been saved, and tells what it lacks. Throws InputError, also if the
    /// recording had to go into other files than the one that was asked for.
    void finish(const RecordingStatus& recording, const Tell& tell) const;

private:
    /// Shared by the copies, since the name is claimed on the recorder's thread.
    struct Claimed {
        std::filesystem::path recording;
        std::optional<NameClaim> out;
    };

    std::vector<std::filesystem::path> played_files(std::span<const SourceSpec> sources) const;

    std::filesystem::path out_;
    const Format* format_;
    bool may_replace_;
    std::shared_ptr<Claimed> claimed_ = std::make_shared<Claimed>();
};

/// Tells of a trouble that has begun or ended between two looks.
void tell_of_trouble(const RecordingFiles& before, const RecordingFiles& now, const RecordingOutput::Tell& tell);

}  // namespace tactus::cli
