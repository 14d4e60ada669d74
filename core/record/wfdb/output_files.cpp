#include "core/record/wfdb/output_files.h"

#include <algorithm>

#include "core/base/ascii.h"
#include "core/base/input_error.h"
#include "core/record/wfdb/header.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

/// WFDB_MAXRNL in the WFDB library.
constexpr size_t longest_name = 50;

std::optional<wfdb::Header> header_at(const fs::path& path) {
    try {
        return wfdb::read_header(path);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

}  // namespace

std::string wfdb_record_name(std::string_view wanted) {
    std::string name = to_ascii(wanted).substr(0, longest_name);
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');

    // A hyphen alone means standard input.
    return name.empty() || name == "-" ? "record" : name;
}

void check_wfdb_output(const fs::path& path, Paths inputs) {
    const std::string name = wfdb_record_name(path.stem().string());
    if (name != path.stem()) {
        throw InputError(ErrorCause::invalid, path.native(),
                         fmt::format("a WFDB name is up to {} letters, digits, - and _", longest_name),
                         fmt::format("try {}.hea", name));
    }
    check_replaceable(path, inputs);
    const std::optional<wfdb::Header> earlier = header_at(path);
    for (const std::string_view extension : {".dat", ".atr"}) {
        const fs::path companion = fs::path(path).replace_extension(extension);
        check_replaceable(companion, inputs);
        const bool belongs =
            earlier && (extension == ".atr" || std::ranges::count(earlier->signals, companion.filename().string(),
                                                                  &wfdb::SignalSpec::file) > 0);
        if (std::error_code ignored; !belongs && fs::exists(companion, ignored)) {
            throw InputError(ErrorCause::exists, companion.native(),
                             fmt::format("is in the way, and does not belong to {}", path.filename().string()),
                             "choose another name");
        }
    }
}

}  // namespace tactus
