// The date and time of day at which a record began.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tactus {

/// When a record began, by the clock on the wall there.
struct StartTime {
    double second_of_day = 0;
    std::optional<int> day;  ///< since 1970

    struct Parts {
        int year, month, day, hour, minute, second;
    };

    /// With no day known, the date is 1 January 1970.
    Parts parts() const;
    StartTime later_by(double seconds) const;
};

/// From hours, minutes and seconds, and from day, month and year, each with any separators. Two-digit years are from
/// 1985 to 2084. Empty if the time is impossible, or the date is neither empty nor possible.
std::optional<StartTime> parse_start_time(std::string_view time, std::string_view date);

}  // namespace tactus
