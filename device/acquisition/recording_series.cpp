#include "device/acquisition/recording_series.h"

#include <QStandardPaths>

#include "core/record/staged_file.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

/// A lock is soon let go and room is soon made, and one file is handier than two.
constexpr double patience_s = 60;

/// Enough for several tries.
constexpr double short_patience_s = 2;

InputError gone(const fs::path& path) {
    return {ErrorCause::not_found, path.native(), "the file was deleted or moved"};
}

void make_folder(const fs::path& folder) {
    std::error_code ignored;
    fs::create_directories(folder, ignored);
}

/// It is timed by the samples that it is written after.
DatedEntry note(const char* kind, std::string text) {
    return {Note{0, kind, std::move(text)}};
}

}  // namespace

fs::path rescue_folder() {
    return fs::path(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation).toStdString()) / "tactus" /
           "rescued";
}

fs::path free_recording_name(const fs::path& folder, const std::string& stem, int number) {
    for (;; ++number) {
        fs::path path = folder / (number == 1 ? stem + ".tactus" : fmt::format("{}_{}.tactus", stem, number));
        if (!identity_of(path) && !is_claimed(path)) return path;
    }
}

RecordingSeries::RecordingSeries(const fs::path& path, Tell tell) : tell_(std::move(tell)) {
    // Refusals name the path as it was given. After that the working folder may go too.
    check_writable(path);
    first_path_ = fs::absolute(path);
    file_ = std::make_unique<RecordingFile>(first_path_);
    files_.path = first_path_;
    tell_(files_);
}

bool RecordingSeries::write(std::span<const DatedEntry> entries, bool is_hurried) {
    try {
        if (file_->is_gone()) put_back();
        if (files_.is_troubled) make_folder(file_->path().parent_path());
        write_to(*file_, entries);
    } catch (const InputError& error) {
        note_trouble(error);
        const bool may_pass = error.cause() == ErrorCause::locked || error.cause() == ErrorCause::disk_full;
        if (troubled_s() < (may_pass && !is_hurried ? patience_s : short_patience_s)) return false;
        if (!go_on_in(first_path_.parent_path(), entries) && !go_on_in(rescue_folder(), entries)) return false;
    }
    note_success(entries);
    return true;
}

void RecordingSeries::write_to(RecordingFile& file, std::span<const DatedEntry> entries,
                               std::vector<DatedEntry> opening) {
    if (!files_.is_troubled) return file.write(entries);
    opening.push_back(note("trouble", std::string(files_.trouble->reason())));
    opening.insert(opening.end(), entries.begin(), entries.end());
    file.write(opening);
}

void RecordingSeries::put_back() {
    const fs::path path = file_->path();
    if (!files_.is_troubled) note_trouble(gone(path));
    make_folder(path.parent_path());
    file_->restore_as(
        file_->has_lost_its_name_to_another() ? free_recording_name(path.parent_path(), first_path_.stem(), 2) : path);
}

bool RecordingSeries::go_on_in(const fs::path& folder, std::span<const DatedEntry> entries) {
    make_folder(folder);
    const fs::path path = free_recording_name(folder, first_path_.stem(), folder == first_path_.parent_path() ? 2 : 1);
    try {
        check_writable(path);
        if (file_->is_gone()) {
            file_->restore_as(path);
            write_to(*file_, entries);
            return true;
        }
    } catch (const InputError&) {
        // What it held may have left with its disk. The samples from here on must not wait for that.
        if (folder != rescue_folder() || !file_->is_gone()) return false;
    }
    try {
        std::vector<DatedEntry> opening;
        if (file_->has_samples())
            opening.push_back(note("continues", "Continues " + file_->path().filename().string()));
        for (RecordingEntry& entry : prologue_.entries()) opening.push_back({std::move(entry)});
        auto next = std::make_unique<RecordingFile>(path);
        write_to(*next, entries, std::move(opening));
        if (file_->has_samples()) files_.earlier.push_back(file_->path());
        file_ = std::move(next);
        return true;
    } catch (const InputError&) {
        // The trouble that has been told is still the one to put right.
        return false;
    }
}

bool RecordingSeries::finish() {
    if (!write({}, true)) return false;
    file_->finish();
    if (file_->is_gone()) return false;
    if (!file_->has_samples() && !files_.earlier.empty()) {
        files_.path = files_.earlier.back();
        files_.earlier.pop_back();
        tell_(files_);
        if (!identity_of(files_.path)) throw gone(files_.path);
    }
    for (const fs::path& path : files_.earlier) {
        if (!identity_of(path))
            throw InputError(ErrorCause::not_found, path.native(), gone(path).reason(),
                             "the rest of the recording is in " + files_.path.string());
    }
    return true;
}

double RecordingSeries::troubled_s() const {
    return files_.is_troubled ? steady_s() - troubled_since_s_ : 0;
}

void RecordingSeries::note_trouble(const InputError& error) {
    if (std::exchange(files_.is_troubled, true)) return;
    troubled_since_s_ = steady_s();
    files_.trouble = error;
    ++files_.troubles;
    tell_(files_);
}

void RecordingSeries::note_success(std::span<const DatedEntry> entries) {
    for (const DatedEntry& dated : entries) prologue_.follow(dated.entry);
    if (!std::exchange(files_.is_troubled, false)) return;
    files_.path = file_->path();
    tell_(files_);
}

}  // namespace tactus
