#include "app/cli/recording_output.h"

#include "core/base/text.h"
#include "core/record/files.h"

namespace tactus::cli {

namespace fs = std::filesystem;

RecordingOutput::RecordingOutput(const fs::path& out, bool may_replace)
    : out_(out), format_(&format_for_writing(out)), may_replace_(may_replace) {}

bool RecordingOutput::is_recording() const {
    return lowercase(out_.extension().string()) == ".tactus";
}

fs::path RecordingOutput::recording_path() const {
    std::error_code ignored;
    if (!may_replace_ && fs::is_regular_file(out_, ignored) && !fs::is_empty(out_, ignored))
        throw InputError(ErrorCause::exists, out_.native(), "exists",
                         "choose another name, or replace it with --force");
    check_writable(out_);
    if (is_recording()) return out_;
    fs::path beside = out_.string() + ".tactus";
    for (int n = 2; fs::exists(beside, ignored); ++n) beside = fmt::format("{}-{}.tactus", out_.string(), n);
    return beside;
}

void RecordingOutput::finish(const RecordingStatus& recording) const {
    if (is_recording()) return;
    try {
        format_->write(*open_record(recording.path), out_);
    } catch (const InputError& error) {
        throw InputError(error.cause(), error.subject(), error.reason(),
                         "the samples are kept in " + recording.path.string());
    }
    std::error_code ignored;
    fs::remove(recording.path, ignored);
}

std::string loss_warning(const RecordingStatus& recording) {
    if (recording.lost_samples == 0) return {};
    return fmt::format("{}: the disk was too slow, and {} samples are missing", recording.path.string(),
                       recording.lost_samples);
}

}  // namespace tactus::cli
