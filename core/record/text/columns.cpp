#include "core/record/text/columns.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/record/text/titles.h"

namespace tactus::text {
namespace {

constexpr size_t fewest_rows = 16;
constexpr size_t rows_judged = 20000;

std::span<const double> opening_of(const std::vector<double>& values) {
    return std::span(values).first(std::min(values.size(), rows_judged));
}

/// No signal rises all the way through. A clock may stand still, and now and then step back or start again.
bool rises_like_a_clock(std::span<const double> values) {
    constexpr size_t parts = 8;
    constexpr size_t rows_a_fall = 16;
    std::vector<double> known;
    std::ranges::copy_if(values, std::back_inserter(known), [](double value) { return !std::isnan(value); });
    if (known.size() < fewest_rows) return false;
    size_t falls = 0;
    size_t rising_parts = 0;
    for (size_t row = 1; row < known.size(); ++row) falls += known[row] < known[row - 1];
    for (size_t part = 0; part < parts; ++part)
        rising_parts += known[(part + 1) * (known.size() - 1) / parts] > known[part * (known.size() - 1) / parts];
    return falls * rows_a_fall < known.size() && rising_parts + (falls > 0 && falls < 3 ? 1 : 0) >= parts;
}

bool counts_by_one(std::span<const double> values) {
    size_t ones = 0;
    for (size_t row = 1; row < values.size(); ++row) ones += values[row] == values[row - 1] + 1;
    return values.size() >= fewest_rows && 10 * ones > 9 * values.size();
}

/// Its values stand alone, with many empty rows between.
bool is_sparse(std::span<const double> values) {
    size_t filled = 0;
    size_t runs = 0;
    for (size_t row = 0; row < values.size(); ++row) {
        filled += !std::isnan(values[row]);
        runs += !std::isnan(values[row]) && (row == 0 || std::isnan(values[row - 1]));
    }
    return filled > 0 && values.size() >= fewest_rows && 8 * filled < values.size() && 3 * runs >= filled;
}

bool is_open_bci(const Table& table) {
    return table.preamble.unit == "uV" && !table.preamble.is_one_column && table.columns.size() > 1;
}

bool is_spare_of_open_bci(const std::string& lower_title) {
    return std::ranges::any_of(std::array{"other", "analog", "marker", "not used", "digital"},
                               [&](const char* start) { return lower_title.starts_with(start); });
}

Column column_of(Role role, std::optional<double> tick_s = {}) {
    Column column;
    column.role = role;
    column.tick_s = tick_s;
    return column;
}

void take_for_signal(Column& column) {
    column.role = Role::signal;
    column.tick_s.reset();
    column.is_guess = false;
}

}  // namespace

std::string column_name(const Table& table, size_t index) {
    return table.title(index).empty() ? fmt::format("column {}", index + 1) : table.titles[index];
}

Column describe_column(const Table& table, size_t index) {
    if (table.holds_clock[index]) return column_of(Role::time, 1);
    if (!table.dates[index].rows.empty()) return column_of(Role::counter);
    const std::string title = table.title(index);
    const std::span<const double> values = opening_of(table.columns[index]);
    const bool is_alone = table.columns.size() == 1;
    if (is_time_title(title))
        return column_of(Role::time, tick_in_title_s(title) ? tick_in_title_s(title) : table.preamble.tick_s);
    if (!is_alone && (is_counter_title(title) || (lowercase(title) == "sample" && rises_like_a_clock(values))))
        return column_of(Role::counter);
    if (is_open_bci(table) && (is_spare_of_open_bci(lowercase(title)) || (title.empty() && index == 0)))
        return column_of(Role::counter);

    Column column{.channel = channel_titled(column_name(table, index))};
    if (column.channel.unit == uncalibrated_unit && !table.preamble.unit.empty() && is_ecg(column.channel))
        column.channel.unit = table.preamble.unit;
    if (is_alone || millivolts_per_unit(column.channel)) return column;
    const std::optional<double> tick_s = tick_in_title_s(title);
    if (!tick_s && counts_by_one(values)) {
        column.role = Role::counter;
    } else if (rises_like_a_clock(table.columns[index])) {
        column.role = Role::time;
        column.tick_s = tick_s;
    } else if (is_sparse(table.columns[index])) {
        column.role = Role::report;
    }
    column.is_guess = column.role != Role::signal;
    return column;
}

std::vector<Column> describe_columns(const Table& table) {
    std::vector<Column> columns;
    columns.reserve(table.columns.size());
    for (size_t i = 0; i < table.columns.size(); ++i) columns.push_back(describe_column(table, i));
    const auto is_titled_time = [](const Column& column) { return column.role == Role::time && !column.is_guess; };
    const bool has_titled_time = std::ranges::any_of(columns, is_titled_time);

    // With nothing else to be the signal, the last of the guesses was wrong.
    const auto last_guess =
        std::find_if(columns.rbegin(), columns.rend(), [](const Column& column) { return column.is_guess; });
    if (std::ranges::count(columns, Role::signal, &Column::role) == 0 && last_guess != columns.rend())
        take_for_signal(*last_guess);
    for (size_t i = 0; i < columns.size(); ++i) {
        if (has_titled_time && columns[i].is_guess && columns[i].role != Role::report && !table.title(i).empty()) {
            take_for_signal(columns[i]);
            columns[i].channel.stated_kind = ChannelKind::other;
        }
    }
    return columns;
}

}  // namespace tactus::text
