#include "app/shared/recording_output.h"

#include "core/base/text.h"

namespace tactus::cli {

namespace fs = std::filesystem;

RecordingOutput::RecordingOutput(const fs::path& out, bool may_replace)
    : out_(out), format_(&format_for_writing(out)), may_replace_(may_replace) {}

bool RecordingOutput::is_recording() const {
    return lowercase(out_.extension().string()) == ".tactus";
}

std::vector<fs::path> RecordingOutput::played_files(std::span<const SourceSpec> sources) const {
    std::vector<fs::path> files;
    const bool could_replace = format_->check || identity_of(out_);
    for (const SourceSpec& source : sources) {
        if (!could_replace || source.protocol().address.kind != Setting::Kind::record) continue;
        files.emplace_back(source.address());
        try {
            const auto record = open_record(source.address());
            files.insert(files.end(), record->info().files.begin(), record->info().files.end());
        } catch (const InputError&) {
            // The source tells of that itself.
        }
    }
    return files;
}

fs::path RecordingOutput::recording_path(std::span<const SourceSpec> sources) const {
    check_output(out_, played_files(sources));
    std::error_code ignored;
    if (!may_replace_ && fs::is_regular_file(out_, ignored) && !fs::is_empty(out_, ignored))
        throw InputError(ErrorCause::exists, out_.native(), "exists",
                         "choose another name, or replace it with --force");
    fs::path path = out_;
    if (!is_recording()) {
        claimed_->out.emplace(out_);
        path += ".tactus";
        for (int n = 2; fs::exists(path, ignored); ++n) path = fmt::format("{}-{}.tactus", out_.string(), n);
    }
    claimed_->recording = fs::absolute(path);
    return path;
}

void RecordingOutput::finish(const RecordingStatus& recording, const Tell& tell) const {
    const fs::path& path = recording.files.path;
    claimed_->out.reset();
    if (recording.lost_samples > 0) {
        tell(fmt::format("{}: the disk was too slow, and {} samples are missing", out_.string(),
                         recording.lost_samples));
    }
    if (!recording.files.earlier.empty() || (is_recording() && path != claimed_->recording)) {
        std::string parts;
        for (const fs::path& earlier : recording.files.earlier) parts += earlier.string() + ", then ";
        throw InputError(recording.files.trouble->cause(), out_.native(), recording.files.trouble->reason(),
                         "the samples are kept in " + parts + path.string());
    }
    if (is_recording()) return;
    try {
        for (const std::string& warning : format_->write(*open_record(path), out_)) tell(warning);
    } catch (const InputError& error) {
        throw InputError(error.cause(), error.subject(), error.reason(), "the samples are kept in " + path.string());
    }
    std::error_code ignored;
    fs::remove(path, ignored);
}

void tell_of_trouble(const RecordingFiles& before, const RecordingFiles& now, const RecordingOutput::Tell& tell) {
    const bool is_new = now.troubles != before.troubles;
    if (is_new) tell(fmt::format("{}; the samples wait in memory", now.trouble->what()));
    if ((is_new || before.is_troubled) && !now.is_troubled) tell("the recording goes on in " + now.path.string());
}

}  // namespace tactus::cli
