#include "core/record/files.h"

#include <cerrno>
#include <system_error>

#include "core/base/input_error.h"
#include "core/record/file_claims.h"

namespace tactus {

namespace fs = std::filesystem;

std::ifstream open_for_reading(const fs::path& path) {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (!fs::exists(status)) throw InputError::from_system(error ? error.value() : ENOENT, path.string());
    if (fs::is_directory(status)) throw InputError("{}: is a folder, not a file", path.string());
    if (!fs::is_regular_file(status)) throw InputError("{}: is not an ordinary file", path.string());
    if (is_open_database(path)) throw InputError(ErrorCause::locked, path.native(), "is a recording that is in use");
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

std::filesystem::path companion_of(const std::filesystem::path& path, std::string_view extension) {
    std::string capitals(extension);
    for (char& letter : capitals) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    const std::filesystem::path lower = std::filesystem::path(path).replace_extension(extension);
    const std::filesystem::path upper = std::filesystem::path(path).replace_extension(capitals);
    std::error_code ignored;
    return !exists(lower, ignored) && exists(upper, ignored) ? upper : lower;
}

}  // namespace tactus
