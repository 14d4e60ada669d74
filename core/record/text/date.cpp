#include "core/record/text/date.h"

#include <algorithm>
#include <chrono>

#include "core/base/text.h"

namespace tactus::text {
namespace {

std::optional<int> month_named(std::string_view word) {
    static constexpr std::array<std::string_view, 12> names{"jan",     "feb",         "mar mär mrz", "apr abr",
                                                            "may mai", "jun",         "jul",         "aug ago",
                                                            "sep set", "oct okt out", "nov",         "dec dez dic"};
    const std::string lower = lowercase(word);
    for (size_t month = 0; month < names.size(); ++month) {
        if (std::ranges::any_of(split_words(names[month]),
                                [&](std::string_view name) { return lower.starts_with(name); }))
            return static_cast<int>(month + 1);
    }
    return std::nullopt;
}

bool is_weekday(std::string_view word) {
    static constexpr std::array names{"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
    return std::ranges::count(names, lowercase(word.substr(0, 3))) > 0;
}

std::optional<std::vector<int>> days_read(std::span<const SpeltDate> dates, bool is_month_first) {
    std::vector<int> days;
    for (const SpeltDate& date : dates) {
        auto [day, month, year] = date.day_month_year;
        if (is_month_first && date.may_be_month_first) std::swap(day, month);
        if (day > 31 || month > 12) return std::nullopt;

        // Two-digit years are those of EDF: from 1985 to 2084.
        const auto calendar = std::chrono::year(year + (year >= 100 ? 0 : year >= 85 ? 1900 : 2000)) / month / day;
        if (!calendar.ok()) return std::nullopt;
        days.push_back(static_cast<int>(std::chrono::sys_days(calendar).time_since_epoch().count()));
    }
    return days;
}

}  // namespace

std::optional<SpeltDate> parse_date(std::string_view text) {
    constexpr size_t longest_date = 40;
    text = trimmed(text);
    if (text.ends_with('T')) text.remove_suffix(1);
    if (text.size() > longest_date) return std::nullopt;
    std::vector<std::string_view> words = split_words(text, " -/.,_'[]");
    if (words.size() == 4 && is_weekday(words[0])) words.erase(words.begin());
    if (words.size() != 3) return std::nullopt;
    std::array<int, 3> numbers{};
    std::optional<size_t> named_month;
    for (size_t i = 0; i < words.size(); ++i) {
        const bool is_number =
            words[i].size() <= 4 && words[i].find_first_not_of("0123456789") == std::string_view::npos;
        const std::optional<int> number = is_number ? static_cast<int>(*parse_number(words[i]))
                                          : i < 2   ? month_named(words[i])
                                                    : std::nullopt;
        if (!number) return std::nullopt;
        if (!is_number) named_month = i;
        numbers[i] = *number;
    }
    if (named_month == 0) return SpeltDate{{numbers[1], numbers[0], numbers[2]}};
    if (!named_month && words[1].size() > 2) return std::nullopt;
    if (words[0].size() == 4) return SpeltDate{{numbers[2], numbers[1], numbers[0]}};

    // Nobody puts the month first between full stops.
    return SpeltDate{numbers, !named_month && text.find('.') == std::string_view::npos};
}

std::optional<Days> days_of(std::span<const SpeltDate> dates) {
    const auto day_first = days_read(dates, false);
    const auto month_first = days_read(dates, true);
    if (dates.empty() || (!day_first && !month_first)) return std::nullopt;
    if (!day_first || !month_first || day_first == month_first) return Days{day_first ? *day_first : *month_first};
    const auto span_of = [](const std::vector<int>& days) { return std::abs(days.back() - days.front()); };
    return Days{span_of(*month_first) < span_of(*day_first) ? *month_first : *day_first,
                span_of(*month_first) == span_of(*day_first)};
}

}  // namespace tactus::text
