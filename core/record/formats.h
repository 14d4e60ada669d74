// Opens a record in any known format, and picks a format to write.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string_view>

#include "core/base/input_error.h"
#include "core/base/progress.h"
#include "core/record/record.h"
#include "core/record/staged_file.h"

namespace tactus {

struct OpenOptions {
    std::optional<double> rate_hz;    ///< for a file that does not give its own
    bool keeps_uneven_times = false;  ///< else a table's rows are taken to be evenly spaced

    /// Of a table: its title, its number from 1, or `none`. Empty to have it found.
    std::string time_column;
    std::string time_unit;  ///< `s`, `ms`, `us`, `ns` or `min`

    /// By a channel's name or its index from 0; for every channel under an empty name.
    std::map<std::string, std::string> units;
    std::map<std::string, ChannelKind> kinds;

    /// A file with no signal is the list of its beats. Without this, one with fewer than two is refused.
    bool may_have_no_channels = false;

    bool operator==(const OpenOptions&) const = default;
};

/// A table that does not say how fast it was sampled. Its cause is `unknown_rate`.
class UnknownRate : public InputError {
    using InputError::InputError;
};

/// How sure a format is that a file is its own.
enum class Match { no, maybe, surely };

/// Each names something that a format could not hold.
using Warnings = std::vector<std::string>;

struct Format {
    std::string_view name;
    std::vector<std::string_view> extensions;
    Match (*match)(std::string_view opening_bytes, std::string_view extension);
    std::unique_ptr<Record> (*open)(const std::filesystem::path& path, const OpenOptions& options);

    /// Throws InputError, and changes nothing, if a file that it would replace is an input or not its own.
    Warnings (*write)(Record& record, const std::filesystem::path& path);
    int passes = 1;  ///< how often `write` reads each sample, for the sake of progress

    /// Refuses what `write` would, for a format that has more files than the one named.
    void (*check)(const std::filesystem::path& path, Paths inputs) = nullptr;
};

/// Opens a file in whichever format its content shows. A WFDB record may be named without its `.hea`.
std::unique_ptr<Record> open_record(const std::filesystem::path& path, const OpenOptions& options = {});

/// The format that the extension asks for; throws InputError if there is none.
const Format& format_for_writing(const std::filesystem::path& path);

/// Refuses, before any work is done, what writing there would refuse.
void check_output(const std::filesystem::path& path, Paths inputs);

/// Writes in that format. Throws InputError, or Cancelled when `progress` says no; no file has changed then.
Warnings write_record(Record& record, const std::filesystem::path& path, const Progress& progress);

}  // namespace tactus
