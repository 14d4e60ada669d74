#include "core/record/clinical/time_stamp.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"

namespace tactus::clinical {
namespace {

constexpr std::string_view month_letters = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
constexpr size_t date_digits = 8;
constexpr size_t stamp_digits = 14;

}  // namespace

std::optional<StartTime> parse_time_stamp(std::string_view text) {
    std::string digits;
    for (const char letter : trimmed(text)) {
        if (letter >= '0' && letter <= '9') digits += letter;
        if (digits.size() >= date_digits && (letter == '+' || letter == '-')) break;
    }
    if (digits.size() < date_digits || digits.starts_with("00")) return std::nullopt;
    digits.resize(std::max(digits.size(), stamp_digits + 1), '0');
    const auto pair = [&](size_t at) { return digits.substr(at, 2); };
    std::optional<StartTime> time = parse_start_time(pair(8) + ':' + pair(10) + ':' + pair(12),
                                                     pair(6) + '/' + pair(4) + '/' + digits.substr(0, 4));
    if (time) *time = time->later_by(parse_number("0." + digits.substr(stamp_digits)).value_or(0));
    return time;
}

std::string time_stamp(const StartTime& time) {
    // Half a microsecond later, so that cutting off rounds.
    const StartTime rounded = time.later_by(0.5e-6);
    const StartTime::Parts at = rounded.parts();
    const auto microseconds = static_cast<int>(std::fmod(rounded.second_of_day, 1) * 1e6);
    return fmt::format("{:04}{:02}{:02}{:02}{:02}{:02}", at.year, at.month, at.day, at.hour, at.minute, at.second) +
           (microseconds > 0 ? fmt::format(".{:06}", microseconds) : "");
}

std::optional<StartTime> known_part(std::optional<StartTime> time) {
    if (!time || time->day != 0) return time;
    return time->second_of_day == 0 ? std::nullopt : std::optional(StartTime{time->second_of_day});
}

double seconds_between(const StartTime& from, const StartTime& to) {
    return 86400.0 * (to.day.value_or(0) - from.day.value_or(0)) + (to.second_of_day - from.second_of_day);
}

std::string birthdate_of(std::string_view stamp) {
    const std::optional<StartTime> time = parse_time_stamp(stamp);
    if (!time) return {};
    const StartTime::Parts at = time->parts();
    return fmt::format("{:02}-{}-{:04}", at.day, month_letters.substr(3 * static_cast<size_t>(at.month - 1), 3),
                       at.year);
}

std::string stamp_of_birthdate(std::string_view birthdate) {
    const std::vector<std::string_view> words = split_words(birthdate, "-");
    if (words.size() != 3) return {};
    std::string stamp = fmt::format("{}{:02}{}", words[2], month_letters.find(words[1]) / 3 + 1, words[0]);
    return birthdate_of(stamp) == birthdate ? stamp : "";
}

}  // namespace tactus::clinical
