#include "core/record/text/cell.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "core/record/text/date.h"
#include "core/signal/channel.h"

namespace tactus::text {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// Unbreakable blanks between groups of three digits, and a mark that stands twice, can only mark thousands.
void drop_sure_thousands_marks(std::string& plain) {
    for (const std::string_view mark : {"\u00a0", "\u202f", "'", ",", "."}) {
        const bool may_be_decimal = mark == "," || mark == ".";
        if (may_be_decimal && std::ranges::count(plain, mark[0]) < 2) continue;
        for (size_t at = plain.find(mark); at != std::string::npos && at > 0 && is_digit(plain[at - 1]);
             at = plain.find(mark, at)) {
            const size_t after = at + mark.size();
            if (std::min(plain.find_first_not_of("0123456789", after), plain.size()) != after + 3) break;
            plain.erase(at, mark.size());
        }
    }
}

std::optional<double> parse_decimal(std::string plain) {
    drop_sure_thousands_marks(plain);
    if (plain.starts_with("−")) plain = '-' + plain.substr(std::string_view("−").size());
    if (plain.find('.') != std::string::npos && plain.rfind(',') < plain.find('.')) std::erase(plain, ',');
    if (plain.find(',') != std::string::npos) std::erase(plain, '.');
    std::ranges::replace(plain, ',', '.');
    return parse_number(plain);
}

size_t clock_start(std::string_view cell) {
    return cell.find_last_not_of("0123456789", cell.find(':') - 1) + 1;
}

size_t clock_end(std::string_view cell) {
    return std::min(cell.find_first_not_of("0123456789:.,", clock_start(cell)), cell.size());
}

/// `+01:00` or `-0500`.
std::optional<double> parse_zone_s(std::string_view zone) {
    if (zone.size() < 5 || zone.size() > 6 || (zone[0] != '+' && zone[0] != '-')) return std::nullopt;
    const auto hours = parse_number(zone.substr(1, 2));
    const auto minutes = parse_number(zone.substr(zone.size() - 2));
    if (!hours || !minutes) return std::nullopt;
    return (zone[0] == '-' ? -60 : 60) * (60 * *hours + *minutes);
}

}  // namespace

std::optional<double> parse_clock(std::string_view cell) {
    const size_t colon = cell.find(':');
    if (colon == std::string_view::npos || colon == 0 || !is_digit(cell[colon - 1])) return std::nullopt;
    const size_t first = clock_start(cell);
    const size_t end = clock_end(cell);
    const std::string_view date = cell.substr(0, first);
    const auto digits = std::ranges::count_if(date, is_digit);
    if (date.find_first_not_of("'[ ") != std::string_view::npos &&
        (digits < 3 || (date.find(',') < 4 && !parse_date(date))))
        return std::nullopt;
    double seconds = 0;
    std::vector<std::string_view> parts = split_words(cell.substr(first, end - first), ":");

    // Some loggers put a fourth colon before the milliseconds.
    const bool has_milliseconds = parts.size() == 4 && parts[3].size() <= 3;
    const std::optional<double> milliseconds = has_milliseconds ? parse_number(parts[3]) : 0;
    if (has_milliseconds) parts.pop_back();
    if (parts.size() < 2 || parts.size() > 3 || !milliseconds) return std::nullopt;
    for (const std::string_view part : parts) {
        const std::optional<double> value = parse_decimal(std::string(part));
        if (!value) return std::nullopt;
        seconds = 60 * seconds + *value;
    }
    seconds += *milliseconds / 1000;
    const std::string rest = lowercase(trimmed(cell.substr(end)));
    if (rest == "am" || rest == "pm") return std::fmod(seconds, 43200) + (rest == "pm" ? 43200 : 0);
    if (const std::optional<double> zone_s = parse_zone_s(rest)) return seconds - *zone_s;
    return rest.find_first_not_of("]'zutcgm") == std::string::npos ? std::optional(seconds) : std::nullopt;
}

std::string_view date_before_clock(std::string_view cell) {
    return cell.substr(0, clock_start(cell));
}

double zone_after_clock_s(std::string_view cell) {
    return parse_zone_s(trimmed(cell.substr(clock_end(cell)))).value_or(0);
}

std::string_view label_of(std::string_view cell) {
    const size_t mark = cell.find_first_of(":=");
    const bool is_label = mark != std::string_view::npos && mark > 0 && !is_digit(cell[0]) && cell.find(' ') > mark;
    return is_label && parse_number(trimmed(cell.substr(mark + 1))) ? cell.substr(0, mark) : std::string_view();
}

std::optional<double> parse_cell(std::string_view cell) {
    if (const auto value = parse_number(cell)) return value;
    if (const auto value = parse_clock(cell)) return value;
    if (const std::string_view label = label_of(cell); !label.empty())
        return parse_number(trimmed(cell.substr(label.size() + 1)));
    std::string plain = lowercase(cell);
    static constexpr std::array absent{"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "!"};
    if (std::ranges::count(absent, plain) > 0 || parse_date(cell)) return missing_sample;
    return parse_decimal(std::move(plain));
}

}  // namespace tactus::text
