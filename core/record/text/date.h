// Reads dates in their usual spellings, and decides which of day and month comes first.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace tactus::text {

struct SpeltDate {
    std::array<int, 3> day_month_year;
    bool may_be_month_first = false;  ///< as `01/02/2024` may

    bool operator==(const SpeltDate&) const = default;
};

/// `2024-01-15`, `15.01.24`, `1/15/2024`, `15 Jan 2024` or `Mon, January 15, 2024`.
std::optional<SpeltDate> parse_date(std::string_view text);

struct Days {
    std::vector<int> since_1970;
    bool order_is_guess = false;  ///< the dates would also make sense with day and month exchanged
};

/// Of dates in the order of a file's rows. Where both readings are possible, the one with the shorter span is taken,
/// and at a tie the day is first. Empty if neither is possible.
std::optional<Days> days_of(std::span<const SpeltDate> dates);

}  // namespace tactus::text
