#include "core/record/text/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/text.h"

namespace tactus::text {
namespace {

/// `II [mV]`, `II (mV)` and `II_mV` are all lead II in millivolts.
Channel channel_titled(std::string_view title) {
    const size_t open = title.find_last_of("[(");
    if (open != std::string_view::npos && open > 0 && (title.ends_with(']') || title.ends_with(')'))) {
        const std::string_view unit = trimmed(title.substr(open + 1, title.size() - open - 2));
        if (!unit.empty()) return {std::string(trimmed(title.substr(0, open))), std::string(unit)};
    }
    if (const size_t mark = title.rfind('_'); mark != std::string_view::npos) {
        Channel suffixed{std::string(title.substr(0, mark)), std::string(title.substr(mark + 1))};
        if (millivolts_per_unit(suffixed)) return suffixed;
    }
    return {std::string(title)};
}

std::optional<double> named_tick_s(std::string_view word) {
    const auto is = [&](std::initializer_list<std::string_view> names) { return std::ranges::count(names, word) > 0; };
    if (is({"s", "sec", "secs", "seconds"})) return 1;
    if (is({"ms", "msec", "millis", "milliseconds"})) return 1e-3;
    if (is({"us", "µs", "μs", "micros", "microseconds"})) return 1e-6;
    if (is({"ns", "nanoseconds"})) return 1e-9;
    return std::nullopt;
}

bool is_time_title(const std::vector<std::string_view>& words) {
    static constexpr std::array names{"time", "timestamp", "timestamps", "elapsed", "times",
                                      "date", "datetime",  "zeit",       "temps",   "tiempo"};
    return words[0] == "t" || (words.size() == 1 && words[0].size() > 1 && named_tick_s(words[0])) ||
           std::ranges::any_of(words, [](std::string_view word) { return std::ranges::count(names, word) > 0; });
}

/// No signal only ever rises.
std::optional<Role> role_of_rising(const std::vector<double>& values) {
    if (values.size() < 16 || !(values.back() > values.front())) return std::nullopt;
    size_t ones = 0;
    for (size_t row = 1; row < values.size(); ++row) {
        if (!(values[row] > values[row - 1])) return std::nullopt;
        ones += values[row] == values[row - 1] + 1;
    }
    return 10 * ones > 9 * values.size() ? Role::counter : Role::time;
}

}  // namespace

Column describe_column(const Table& table, size_t index) {
    if (table.holds_clock[index]) return {Role::time, {}, 1};
    const std::string title = table.titles.empty() ? "" : table.titles[index];
    const std::string lower = lowercase(title);
    const std::vector<std::string_view> words = split_words(lower, " _-[]()/.");
    const bool is_open_bci = table.preamble.unit == "uV" && !table.preamble.is_one_column;
    if (words.empty() && index == 0 && table.columns.size() > 1) {
        if (const auto role = is_open_bci ? Role::counter : role_of_rising(table.columns[0])) return {*role};
    }
    if (!words.empty() && is_time_title(words)) return {Role::time, {}, named_tick_s(words.back())};

    static constexpr std::array counters{"nseq",     "index",         "idx",          "n",      "#", "sample index",
                                         "sample #", "sample number", "sample_index", "counter"};
    const bool is_counter =
        std::ranges::count(counters, lower) > 0 || (lower == "sample" && role_of_rising(table.columns[index]));
    const bool is_spare =
        is_open_bci && (lower.starts_with("other") || lower.starts_with("analog") || lower.starts_with("marker") ||
                        lower.starts_with("not used") || lower.starts_with("digital"));
    if ((is_counter && table.columns.size() > 1) || is_spare) return {Role::counter};
    Column column{.channel = channel_titled(title.empty() ? fmt::format("column {}", index + 1) : title)};
    if (column.channel.unit == uncalibrated_unit && !table.preamble.unit.empty() && is_ecg(column.channel))
        column.channel.unit = table.preamble.unit;
    return column;
}

}  // namespace tactus::text
