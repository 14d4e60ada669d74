#include "core/record/text/cell.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "core/signal/channel.h"

namespace tactus::text {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

std::optional<double> parse_decimal(std::string plain) {
    if (plain.starts_with("−")) plain = '-' + plain.substr(std::string_view("−").size());
    if (plain.find('.') != std::string::npos && plain.rfind(',') < plain.find('.')) std::erase(plain, ',');
    if (plain.find(',') != std::string::npos) std::erase(plain, '.');
    std::ranges::replace(plain, ',', '.');
    return parse_number(plain);
}

bool is_date(std::string_view cell) {
    return std::ranges::any_of(std::array{"-", "/", "."}, [&](const char* separator) {
        const std::vector<std::string_view> parts = split_words(cell, separator);
        const auto is_number = [](std::string_view part) { return std::ranges::all_of(part, is_digit); };
        return parts.size() == 3 && std::ranges::all_of(parts, is_number) && parts[1].size() <= 2;
    });
}

}  // namespace

std::optional<double> parse_clock(std::string_view cell) {
    const size_t colon = cell.find(':');
    if (colon == std::string_view::npos || colon == 0 || !is_digit(cell[colon - 1])) return std::nullopt;
    const size_t first = cell.find_last_not_of("0123456789", colon - 1) + 1;
    const size_t end = std::min(cell.find_first_not_of("0123456789:.,", first), cell.size());
    const std::string_view date = cell.substr(0, first);
    const auto digits = std::ranges::count_if(date, is_digit);
    if (date.find_first_not_of("'[ ") != std::string_view::npos && (digits < 3 || date.find(',') < 4))
        return std::nullopt;
    double seconds = 0;
    const std::vector<std::string_view> parts = split_words(cell.substr(first, end - first), ":");
    if (parts.size() < 2 || parts.size() > 3) return std::nullopt;
    for (const std::string_view part : parts) {
        const std::optional<double> value = parse_decimal(std::string(part));
        if (!value) return std::nullopt;
        seconds = 60 * seconds + *value;
    }
    const std::string rest = lowercase(trimmed(cell.substr(end)));
    if (rest == "am" || rest == "pm") return std::fmod(seconds, 43200) + (rest == "pm" ? 43200 : 0);
    if (rest.size() >= 5 && (rest[0] == '+' || rest[0] == '-')) {
        const auto hours = parse_number(rest.substr(1, 2));
        const auto minutes = parse_number(rest.substr(rest.size() - 2));
        if (!hours || !minutes || rest.size() > 6) return std::nullopt;
        return seconds - (rest[0] == '-' ? -60 : 60) * (60 * *hours + *minutes);
    }
    return rest.find_first_not_of("]'zutcgm") == std::string::npos ? std::optional(seconds) : std::nullopt;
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
    if (std::ranges::count(absent, plain) > 0 || is_date(cell)) return missing_sample;
    return parse_decimal(std::move(plain));
}

}  // namespace tactus::text
