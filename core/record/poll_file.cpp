#include "core/record/poll_file.h"

#include <algorithm>
#include <array>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/text/table.h"

namespace tactus {
namespace {

/// Two months of polls.
constexpr uintmax_t longest_file_bytes = 1 << 30;

/// Up to here a double holds every whole number.
constexpr double largest_value = 9e15;

constexpr std::array<std::string_view, 3> titles{"sent_us", "node_ticks", "received_us"};

const std::vector<double>& column(const text::Table& table, size_t which, const std::string& origin) {
    size_t index = which;
    if (!table.titles.empty()) {
        index = std::ranges::find(table.titles, titles[which],
                                  [](const std::string& title) { return lowercase(trimmed(title)); }) -
                table.titles.begin();
    }
    if (index >= table.columns.size()) {
        throw InputError("{}: no column '{}'; a file of polls has sent_us, node_ticks and received_us", origin,
                         titles[which]);
    }
    for (size_t row = 0; row < table.line_numbers.size(); ++row) {
        const double value = table.columns[index][row];
        if (std::abs(value) > largest_value || (which == 1 && std::abs(value - std::round(value)) > 0)) {
            throw InputError("{}: line {}: {} cannot be {}", origin, table.line_numbers[row], titles[which], value);
        }
    }
    return table.columns[index];
}

}  // namespace

std::optional<Poll> PollFile::poll(const Row& row) const {
    if (std::isnan(row.ticks) || std::isnan(row.received_us)) return std::nullopt;
    Poll poll{.ticks = std::llround(row.ticks), .received_s = 1e-6 * (row.received_us - origin_us)};
    if (!std::isnan(row.sent_us)) poll.sent_s = 1e-6 * (row.sent_us - origin_us);
    return poll;
}

PollFile read_poll_file(const std::filesystem::path& path) {
    const std::string origin = path.string();
    const text::Table table = text::parse_table(to_utf8(read_whole_file(path, longest_file_bytes)), origin);
    const std::vector<double>& sent = column(table, 0, origin);
    const std::vector<double>& ticks = column(table, 1, origin);
    const std::vector<double>& received = column(table, 2, origin);
    PollFile file{.warnings = table.warnings};
    for (size_t row = 0; row < sent.size(); ++row) file.rows.push_back({sent[row], ticks[row], received[row]});
    const auto first =
        std::ranges::find_if(file.rows, [&](const PollFile::Row& row) { return file.poll(row).has_value(); });
    if (first == file.rows.end()) throw InputError("{}: holds no answered poll", origin);
    file.origin_us = std::round(first->received_us);
    return file;
}

}  // namespace tactus
