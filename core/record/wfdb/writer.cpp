#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/common_grid.h"
#include "core/record/files.h"
#include "core/record/wfdb/annotations.h"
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
};

/// Keeps the channel's own calibration where its counts are whole. Otherwise the gain grows by the least power
/// of ten that makes them so, or as far as 32 bits allow.
StoredChannel choose_scale(Record& record, size_t index) {
    Channel channel = record.info().channels[index];
    double largest = std::abs(channel.zero_count);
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
            const double count = channel.to_count(value);
            largest = std::max(largest, std::abs(count));
            make_whole(count);
        }
    });

    // A channel that is reconstructed onto the grid may overshoot its samples.
    if (record.info().other_clock(index) || channel.rate_hz != CommonGrid(record).rate_hz()) largest *= 2;
    while (largest * factor > largest_32_bit) factor /= 10;
    channel.counts_per_unit *= factor;
    channel.zero_count = std::round(channel.zero_count * factor);
    return {channel, largest * factor};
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

}  // namespace

void write_wfdb(Record& record, const std::filesystem::path& path) {
    // A header's fields are separated by spaces, so the names in it can hold none.
    const std::string name = without(path.stem().string(), " \t\r\n#", '_');
    const std::string data_name = name + ".dat";
    std::vector<StoredChannel> stored;
    for (size_t i = 0; i < record.info().channels.size(); ++i) stored.push_back(choose_scale(record, i));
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
                const int64_t count =
                    std::isnan(value) ? -(int64_t{1} << (bits - 1)) : std::llround(stored[i].channel.to_count(value));
                if (first == 0 && row == 0) stored[i].first_count = count;
                stored[i].checksum = static_cast<uint16_t>(stored[i].checksum + count);
                for (int shift = 0; shift < bits; shift += 8) bytes += static_cast<char>(count >> shift);
            }
        }
        data.write(bytes);
    }

    header.write(fmt::format("{} {} {:.12g} {}{}\n", name, stored.size(), grid.rate_hz(), grid.rows(),
                             start_fields(record.info().start)));
    for (const auto& [channel, largest_count, first_count, checksum] : stored) {
        header.write(fmt::format("{} {} {}({:.0f})/{} {} 0 {} {} 0 {}\n", data_name, bits, channel.counts_per_unit,
                                 channel.zero_count, without(channel.unit, " \t\r\n", '_'), bits, first_count,
                                 static_cast<int16_t>(checksum), without(channel.name, "\r\n", ' ')));
    }
    for (const std::string_view line : split_words(record.info().patient, "\r\n"))
        header.write(fmt::format("# {}\n", line));
    const std::filesystem::path annotations = std::filesystem::path(path).replace_extension("atr");
    if (!record.info().annotations.empty())
        wfdb::write_annotations(record.info().annotations, annotations, grid.rate_hz());
    data.commit();
    header.commit();
}

}  // namespace tactus
