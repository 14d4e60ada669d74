#include "core/record/log_file.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/staged_file.h"

namespace tactus {
namespace {

constexpr uintmax_t longest_log_bytes = 16 << 20;

}  // namespace

bool is_binary_log(const std::filesystem::path& path) {
    return lowercase(path.extension().string()) == ".bin";
}

void write_log(std::span<const LogEntry> log, const std::filesystem::path& path, Paths inputs) {
    if (lowercase(path.extension().string()) == ".tactus")
        throw InputError("{}: a log is .csv or .bin, and no recording", path.string());
    StagedFile file(path, {inputs});
    file.write(is_binary_log(path) ? encode_log(log) : log_as_csv(log));
    file.commit();
}

std::vector<LogEntry> read_log(const std::filesystem::path& path) {
    return decode_log(read_whole_file(path, longest_log_bytes), path.string());
}

}  // namespace tactus
