// Keeps a recording going when its file is deleted, locked or out of room: in that file if possible, or in the next.
#pragma once

#include <functional>

#include "core/base/input_error.h"
#include "device/acquisition/recording_file.h"

namespace tactus {

struct RecordingFiles {
    std::filesystem::path path;                  ///< empty until it is known that a file can be made there
    std::vector<std::filesystem::path> earlier;  ///< that hold the recording's start, in order
    std::optional<InputError> trouble;           ///< the latest
    int troubles = 0;
    bool is_troubled = false;  ///< nothing has been written since
};

/// Where a recording goes on when its own folder takes nothing.
std::filesystem::path rescue_folder();

/// `STEM.tactus`, or else `STEM_2.tactus` and so on: the first from `number` that is neither a file's nor claimed.
std::filesystem::path free_recording_name(const std::filesystem::path& folder, const std::string& stem, int number = 1);

/// Every call may wait for the disk.
class RecordingSeries {
public:
    using Tell = std::function<void(const RecordingFiles&)>;

    /// Throws InputError if no file could be made there. `tell` is called at each change.
    RecordingSeries(const std::filesystem::path& path, Tell tell);

    /// False if nothing was written, and the same entries must be given again. With none, it looks after the file.
    /// A hurry shortens the wait for a lock or for room.
    bool write(std::span<const DatedEntry> entries, bool is_hurried);

    /// False if it must be called again. Throws InputError if a part of the recording no longer exists.
    bool finish();

    double troubled_s() const;

private:
    void write_to(RecordingFile& file, std::span<const DatedEntry> entries, std::vector<DatedEntry> opening = {});
    void put_back();
    bool go_on_in(const std::filesystem::path& folder, std::span<const DatedEntry> entries);
    void note_trouble(const InputError& error);
    void note_success(std::span<const DatedEntry> entries);

    Tell tell_;
    std::filesystem::path first_path_;
    std::unique_ptr<RecordingFile> file_;
    RecordingPrologue prologue_;
    RecordingFiles files_;
    double troubled_since_s_ = 0;
};

}  // namespace tactus
