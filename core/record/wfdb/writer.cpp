#include <algorithm>

#include "core/base/ascii.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/common_grid.h"
#include "core/record/files.h"
#include "core/record/staged_file.h"
#include "core/record/value_range.h"
#include "core/record/wfdb/annotations.h"
#include "core/record/wfdb/output_files.h"
#include "core/record/wfdb/wfdb_format.h"

namespace tactus {
namespace {

constexpr double largest_16_bit = 32767;
constexpr double largest_32_bit = 2147483647;

struct StoredChannel {
    Channel channel;
    double largest_count = 0;
    int64_t first_count = 0;
    uint16_t checksum = 0;
    Outliers outliers;
};

/// Keeps the channel's own calibration where its counts are whole. Otherwise the gain grows by the least power
/// of ten that makes them so, or as far as 32 bits allow.
StoredChannel choose_scale(Record& record, size_t index) {
    Channel channel = record.info().channels[index];
    RangeFinder finder(record.info().samples[index]);
    double factor = 1;
    const auto make_whole = [&](double count) {
        while (factor < 1e15 &&
               std::abs(count * factor - std::round(count * factor)) > 1e-9 * std::abs(count * factor)) {
            factor *= 10;
        }
    };
    make_whole(channel.zero_count);
    for_each_piece(record, index, [&](int64_t, std::span<const double> values) {
        for (const double value : values) {
            if (std::isnan(value)) continue;
            finder.add(value);
            make_whole(channel.to_count(value));
        }
    });
    const auto largest_in = [&](ValueRange range) {
        return std::max({std::abs(channel.zero_count), std::abs(channel.to_count(range.lowest)),
                         std::abs(channel.to_count(range.highest))});
    };

    // The gain moves in powers of ten, so a tenth of the counts is all that is sure.
    const ValueRange whole = finder.whole();
    const ValueRange kept = largest_in(whole) * factor <= largest_32_bit ? whole : finder.fitting(largest_32_bit / 10);
    const bool has_outliers = !kept.contains(whole.lowest) || !kept.contains(whole.highest);
    double largest = largest_in(kept);

    // A channel that is reconstructed onto the grid may overshoot its samples.
    if (record.info().other_clock(index) || channel.rate_hz != CommonGrid(record).rate_hz()) largest *= 2;
    while (largest * factor > largest_32_bit) factor /= 10;
    channel.counts_per_unit *= factor;
    channel.zero_count = std::round(channel.zero_count * factor);
    return {.channel = channel,
            .largest_count = largest * factor,
            .outliers = Outliers(has_outliers ? std::optional(kept) : std::nullopt)};
}

std::string without(std::string text, std::string_view forbidden, char replacement) {
    std::ranges::replace_if(
        text, [&](char letter) { return forbidden.find(letter) != std::string_view::npos; }, replacement);
    return text;
}

std::string start_fields(const std::optional<StartTime>& start) {
    if (!start) return {};
    const StartTime::Parts at = start->parts();
    return fmt::format(" {:02}:{:02}:{:02}", at.hour, at.minute, at.second) +
           (start->day ? fmt::format(" {:02}/{:02}/{}", at.day, at.month, at.year) : "");
}

/// WFDB's tools read µV as volts, since a header is ASCII.
std::string signal_line(const std::string& file, int bits, const StoredChannel& stored) {
    const Channel& channel = stored.channel;
    const std::optional<double> millivolts = millivolts_per_unit(channel);
    const double gain = millivolts ? channel.counts_per_unit * (1 / *millivolts) : channel.counts_per_unit;
    return fmt::format("{} {} {}({:.0f})/{} {} 0 {} {} 0 {}\n", file, bits, gain, channel.zero_count,
                       millivolts ? "mV" : without(to_ascii(channel.unit), " ?", '_'), bits, stored.first_count,
                       static_cast<int16_t>(stored.checksum), without(channel.name, "\r\n", ' '));
}

std::string comment_lines(const RecordInfo& info) {
    // Older versions of the WFDB library read a line into 256 bytes.
    constexpr size_t longest_comment = 240;
    std::string text = info.patient;
    for (const auto& [key, value] : info.details) {
        if (info.patient.find(detail_line(key, value)) == std::string::npos) text += '\n' + detail_line(key, value);
    }
    std::string lines;
    for (std::string_view line : split_words(text, "\r\n")) {
        for (size_t length = 0; !line.empty(); line.remove_prefix(length)) {
            length = std::max<size_t>(utf8_prefix(line, longest_comment).size(), 1);
            lines += fmt::format("# {}\n", line.substr(0, length));
        }
    }
    return lines;
}

}  // namespace

Warnings write_wfdb(Record& record, const std::filesystem::path& path) {
    const RecordInfo& info = record.info();
    check_wfdb_output(path, info.files);
    const std::string name = path.stem();
    const std::string data_name = name + ".dat";
    std::vector<StoredChannel> stored;
    for (size_t i = 0; i < info.channels.size(); ++i) stored.push_back(choose_scale(record, i));
    const bool wide = std::ranges::any_of(stored, [](const auto& each) { return each.largest_count > largest_16_bit; });
    const int bits = wide ? 32 : 16;

    StagedFile header(path);
    StagedFile data(path.parent_path() / data_name);
    CommonGrid grid(record);
    constexpr int64_t piece = 8192;
    for (int64_t first = 0; first < grid.rows(); first += piece) {
        const auto columns = grid.read(first, piece);
        std::string bytes;
        for (size_t row = 0; row < columns[0].size(); ++row) {
            for (size_t i = 0; i < stored.size(); ++i) {
                const double value = columns[i][row];
                const double time_s = (static_cast<double>(first) + static_cast<double>(row)) / grid.rate_hz();
                const bool is_missing = std::isnan(value) || stored[i].outliers.count(value, time_s);
                const int64_t count =
                    is_missing ? -(int64_t{1} << (bits - 1)) : std::llround(stored[i].channel.to_count(value));
                if (first == 0 && row == 0) stored[i].first_count = count;
                stored[i].checksum = static_cast<uint16_t>(stored[i].checksum + count);
                for (int shift = 0; shift < bits; shift += 8) bytes += static_cast<char>(count >> shift);
            }
        }
        data.write(bytes);
    }

    header.write(fmt::format("{} {} {:.12g} {}{}\n", name, stored.size(), grid.rate_hz(), grid.rows(),
                             start_fields(info.start)));
    Warnings warnings;
    for (const StoredChannel& each : stored) {
        header.write(signal_line(data_name, bits, each));
        each.outliers.warn(path, each.channel, warnings);
    }
    header.write(comment_lines(info));
    data.sync();
    header.sync();
    const std::vector<Annotation> annotations = with_notes(info.annotations, info.notes);
    write_or_remove(std::filesystem::path(path).replace_extension(annotators[0]),
                    annotations.empty() ? "" : wfdb::encode_annotations(annotations, grid.rate_hz()));
    data.commit();
    header.commit();

    for (const char* annotator : annotators) {
        const std::filesystem::path other = companion_of(path, annotator);
        if (std::error_code ignored; other.extension() != ".atr" && exists(other, ignored))
            warnings.push_back(
                fmt::format("{}: is not part of this export, but will be taken for it; move it away", other.string()));
    }
    return warnings;
}

}  // namespace tactus
