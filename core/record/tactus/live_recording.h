// The file of a running recording: it is made whole, watched, and put back if someone removes it.
#pragma once

#include "core/record/tactus/recording_writer.h"

namespace tactus {

/// The caller holds a NameClaim on each path that it gives. Every failure throws InputError.
class LiveRecording {
public:
    /// Replaces any file at `path`. Only its owner can read the new one.
    explicit LiveRecording(const std::filesystem::path& path);
    ~LiveRecording();
    LiveRecording(const LiveRecording&) = delete;
    LiveRecording& operator=(const LiveRecording&) = delete;

    RecordingWriter& writer() { return *writer_; }

    /// False once the file or its log has been deleted, moved or replaced.
    bool is_in_place() const;

    /// Whether the file at `path` is this one.
    bool is_at(const std::filesystem::path& path) const { return identity_of(path) == file_; }

    /// Goes on in a copy of all that was committed, which the open file still holds although it has no name.
    void restore_as(const std::filesystem::path& path);

    /// Commits, and leaves one self-contained file.
    void finish();

private:
    void open(const std::filesystem::path& path);

    std::filesystem::path path_;
    std::optional<FileIdentity> file_;
    std::optional<FileIdentity> log_;
    std::optional<Database> database_;
    std::optional<RecordingWriter> writer_;
    bool is_finished_ = false;
};

}  // namespace tactus
