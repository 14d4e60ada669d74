#include "device/acquisition/capture_files.h"

#include <fcntl.h>
#include <unistd.h>

#include "core/base/input_error.h"
#include "core/record/staged_file.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

/// A crash is what a capture is most wanted for, and loses no more than this.
constexpr std::chrono::milliseconds writing_interval{200};

}  // namespace

CaptureFiles::CaptureFiles(fs::path path, bool may_replace) : path_(std::move(path)), may_replace_(may_replace) {
    check_writable(path_);
    if (std::error_code ignored; !may_replace_ && fs::exists(path_, ignored))
        throw InputError(ErrorCause::exists, path_.native(), "exists", "choose another name");
    thread_ = std::jthread([this](const std::stop_token& stop) {
        for (bool is_last = false; !is_last; write_all()) {
            std::unique_lock lock(mutex_);
            stopping_.wait_for(lock, stop, writing_interval, [] { return false; });
            is_last = stop.stop_requested();
        }
    });
}

void CaptureFiles::follow(const SourceStatus& source) {
    const std::scoped_lock lock(mutex_);
    if (source.log && std::ranges::count(files_, source.log, &File::log) == 0) files_.push_back({source.log});
}

std::string CaptureFiles::finish() {
    thread_ = {};
    for (const File& file : std::exchange(files_, {})) {
        if (file.descriptor >= 0) close(file.descriptor);
    }
    return problem_;
}

void CaptureFiles::write_all() {
    std::vector<File*> files;
    {
        const std::scoped_lock lock(mutex_);
        for (File& file : files_) files.push_back(&file);
    }
    for (File* file : files) {
        try {
            if (!file->has_failed) write(*file);
        } catch (const InputError& error) {
            file->has_failed = true;
            problem_ = error.what();
        }
    }
}

void CaptureFiles::write(File& file) {
    if (file.descriptor < 0) create(file);
    const std::string lines = file.log->read(file.position);
    for (std::string_view rest = lines; !rest.empty();) {
        const ssize_t written = ::write(file.descriptor, rest.data(), rest.size());
        if (written < 0 && errno != EINTR) throw InputError::from_system(errno, file.path.native(), "cannot write");
        rest.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

/// Only the name that the user gave is ever replaced. A capture holds a person's ECG, so it is theirs alone to read.
void CaptureFiles::create(File& file) {
    do {
        const bool is_first = ++named_ == 1;
        file.path = path_;
        if (!is_first)
            file.path.replace_filename(
                fmt::format("{}-{}{}", path_.stem().native(), named_, path_.extension().native()));
        file.descriptor = open(file.path.c_str(),
                               O_WRONLY | O_CREAT | O_CLOEXEC | (is_first && may_replace_ ? O_TRUNC : O_EXCL), 0600);
    } while (file.descriptor < 0 && errno == EEXIST);
    if (file.descriptor < 0) throw InputError::from_system(errno, file.path.native(), "cannot write");
}

}  // namespace tactus
