#include "core/record/files.h"

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "core/base/input_error.h"

namespace tactus {

namespace fs = std::filesystem;

std::ifstream open_for_reading(const fs::path& path) {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (!fs::exists(status)) throw InputError::from_system(error ? error.value() : ENOENT, path.string());
    if (fs::is_directory(status)) throw InputError("{}: is a folder, not a file", path.string());
    if (!fs::is_regular_file(status)) throw InputError("{}: is not an ordinary file", path.string());
    std::ifstream stream(path, std::ios::binary);
    if (!stream) throw InputError::from_system(errno, path.native());
    return stream;
}

std::string read_whole_file(const fs::path& path, uintmax_t limit_bytes) {
    std::ifstream stream = open_for_reading(path);
    const uintmax_t size = fs::file_size(path);
    if (size > limit_bytes) {
        throw InputError("{}: larger than the limit of {} MiB for this kind of file", path.string(), limit_bytes >> 20);
    }
    std::string bytes(size, '\0');
    stream.read(bytes.data(), static_cast<std::streamsize>(size));
    bytes.resize(stream.gcount());
    return bytes;
}

void check_writable(const std::filesystem::path& path) {
    const StagedFile trial(path);
}

StagedFile::StagedFile(fs::path destination)
    : destination_(std::move(destination)),
      temporary_(fmt::format("{}.{}.part", destination_.string(), getpid())),
      stream_(temporary_, std::ios::binary) {
    if (!stream_) fail();
}

StagedFile::~StagedFile() {
    std::error_code ignored;
    fs::remove(temporary_, ignored);
}

void StagedFile::write(std::string_view bytes) {
    if (!stream_.write(bytes.data(), std::ssize(bytes))) fail();
}

void StagedFile::commit() {
    stream_.close();
    if (!stream_ || std::rename(temporary_.c_str(), destination_.c_str()) != 0) fail();
}

void StagedFile::fail() const {
    throw InputError::from_system(errno, destination_.native(), "cannot write");
}

}  // namespace tactus
