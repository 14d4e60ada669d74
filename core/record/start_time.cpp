#include "core/record/start_time.h"

#include <chrono>
#include <cmath>

#include "core/base/text.h"

namespace tactus {
namespace {

constexpr double day_length_s = 86400;

/// Empty unless all are numbers from 0 to 9999.
std::vector<int> numbers_in(std::string_view text) {
    std::vector<int> numbers;
    for (const std::string_view word : split_words(text, ":./- ")) {
        const std::optional<double> number = parse_number(word.substr(0, 4));
        if (!number || *number < 0 || *number > 9999) return {};
        numbers.push_back(static_cast<int>(*number));
    }
    return numbers;
}

}  // namespace

StartTime::Parts StartTime::parts() const {
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day.value_or(0)))};
    const auto second = static_cast<int>(second_of_day);
    return {static_cast<int>(date.year()),
            static_cast<int>(static_cast<unsigned>(date.month())),
            static_cast<int>(static_cast<unsigned>(date.day())),
            second / 3600,
            second / 60 % 60,
            second % 60};
}

StartTime StartTime::later_by(double seconds) const {
    const double days = std::floor((second_of_day + seconds) / day_length_s);
    return {second_of_day + seconds - days * day_length_s,
            day && std::abs(days) < 1e6 ? std::optional(*day + static_cast<int>(days)) : std::nullopt};
}

std::optional<StartTime> parse_start_time(std::string_view time, std::string_view date) {
    // WFDB may leave out the hours, and add a fraction.
    if (time.find(':') != std::string_view::npos) time = time.substr(0, time.find('.'));
    std::vector<int> clock = numbers_in(time);
    if (clock.size() == 2) clock.insert(clock.begin(), 0);
    if (clock.size() != 3 || clock[0] > 23 || clock[1] > 59 || clock[2] > 59) return std::nullopt;
    StartTime start{3600.0 * clock[0] + 60.0 * clock[1] + clock[2]};
    if (date.empty()) return start;
    const std::vector<int> day = numbers_in(date);
    if (day.size() != 3 || day[0] > 31 || day[1] > 12) return std::nullopt;
    const int year = day[2] + (day[2] >= 100 ? 0 : day[2] >= 85 ? 1900 : 2000);
    const auto calendar = std::chrono::year(year) / day[1] / day[0];
    if (!calendar.ok()) return std::nullopt;
    start.day = static_cast<int>(std::chrono::sys_days(calendar).time_since_epoch().count());
    return start;
}

}  // namespace tactus
