#include "core/record/text/titles.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/record/text/cell.h"

namespace tactus::text {
namespace {

constexpr std::string_view word_separators = " _-[]()/.:'";

/// `list` has blanks between its words.
bool is_among(std::string_view word, std::string_view list) {
    return std::ranges::count(split_words(list), word) > 0;
}

bool has_word_of(std::string_view title, std::string_view list) {
    const std::string lower = lowercase(title);
    return std::ranges::any_of(split_words(lower, word_separators),
                               [&](std::string_view word) { return is_among(word, list); });
}

std::optional<double> named_seconds(std::string_view word) {
    if (is_among(word, "s sec secs second seconds")) return 1;
    if (is_among(word, "ms msec millis millisec millisecond milliseconds")) return 1e-3;
    if (is_among(word, "us µs μs usec micros microsec microseconds")) return 1e-6;
    if (is_among(word, "ns nanos nanoseconds")) return 1e-9;
    if (is_among(word, "min mins minutes")) return 60;
    if (is_among(word, "hours hrs")) return 3600;
    return std::nullopt;
}

bool means_counts(std::string_view unit) {
    return is_among(lowercase(unit), "raw adc adu lsb count counts au a.u. bits");
}

/// What stands in round brackets is a unit only if it is written like one.
bool is_other_unit(std::string_view text) {
    return text.find_first_of("/%") != std::string_view::npos || text.find("°") != std::string_view::npos ||
           seconds_in(text) ||
           is_among(lowercase(text), "bpm rpm mmhg kpa pa g mg dps hz ohm kohm ohms nu deg c kg l ml ut µt db");
}

bool names_a_lead(std::string_view text) {
    return has_word_of(text, "lead leads ableitung i ii iii avr avl avf v1 v2 v3 v4 v5 v6 filtered");
}

}  // namespace

std::optional<std::string> voltage_unit(std::string_view text) {
    const std::string word = lowercase(trimmed(text));
    if (word == "µv" || word == "μv") return word.substr(0, word.size() - 1) + 'V';
    if (is_among(word, "mv mvolt mvolts millivolt millivolts")) return "mV";
    if (is_among(word, "uv uvolt uvolts microvolt microvolts mikrovolt")) return "uV";
    if (is_among(word, "v volt volts")) return "V";
    return std::nullopt;
}

std::optional<double> seconds_in(std::string_view text) {
    const std::string lower = lowercase(trimmed(text));
    const size_t unit_at = lower.find_last_of("0123456789 ") + 1;
    const std::optional<double> count =
        unit_at == 0 ? 1 : parse_cell(trimmed(std::string_view(lower).substr(0, unit_at)));
    const std::optional<double> each_s = named_seconds(std::string_view(lower).substr(unit_at));
    return count > 0 && each_s ? std::optional(*count * *each_s) : std::nullopt;
}

Channel channel_titled(std::string_view title) {
    const bool is_square = title.ends_with(']');
    if (const size_t open = title.rfind(is_square ? '[' : '(');
        (is_square || title.ends_with(')')) && open != std::string_view::npos && open > 0) {
        const std::string name(trimmed(title.substr(0, open)));
        const std::string_view inside = trimmed(title.substr(open + 1, title.size() - open - 2));
        if (const std::optional<std::string> voltage = voltage_unit(inside)) return {name, *voltage};

        // Tactus's own exports have any unit in square brackets.
        if (!inside.empty() && (is_square ? !names_a_lead(inside) : is_other_unit(inside)))
            return {name,
                    std::string(lowercase(inside) == "raw" || lowercase(inside) == "adc" ? uncalibrated_unit : inside)};
        if (means_counts(inside)) return {name};
    }
    const size_t mark = title.find_last_of("_ /");
    if (mark == std::string_view::npos || mark == 0) return {std::string(title)};

    // `Lead V` is a lead.
    const std::string_view suffix = title.substr(mark + 1);
    const std::optional<std::string> voltage =
        title[mark] == ' ' && suffix.size() == 1 ? std::nullopt : voltage_unit(suffix);
    std::string_view name = trimmed(title.substr(0, mark));
    if (name.ends_with(" in")) name.remove_suffix(3);
    return voltage ? Channel{std::string(name), *voltage} : Channel{std::string(title)};
}

bool is_time_title(std::string_view title) {
    const std::string lower = lowercase(title);
    const std::vector<std::string_view> words = split_words(lower, word_separators);
    if (words.empty()) return false;
    return words[0] == "t" || (words.size() == 1 && words[0].size() > 1 && named_seconds(words[0])) ||
           lower.starts_with("sample interval") ||
           has_word_of(
               title,
               "time times timestamp timestamps elapsed date datetime zeit zeitstempel uhrzeit temps tiempo tempo "
               "tijd czas tid aika zaman waktu время Время 时间 時間 時刻 시간");
}

std::optional<double> tick_in_title_s(std::string_view title) {
    if (const size_t open = title.find_last_of("[("); open != std::string_view::npos) {
        if (const std::optional<double> tick_s = seconds_in(title.substr(open + 1, title.size() - open - 2)))
            return tick_s;
    }
    const std::string lower = lowercase(title);
    const std::vector<std::string_view> words = split_words(lower, word_separators);
    return words.empty() ? std::nullopt : named_seconds(words.back());
}

bool is_counter_title(std::string_view title) {
    std::string joined;
    const std::string lower = lowercase(channel_titled(title).name);
    for (const std::string_view word : split_words(lower, word_separators)) joined += word;
    return is_among(joined,
                    "nseq index idx n # sampleindex sample# samplenumber sampleno counter seq sequence unnamed0");
}

bool is_interval_title(std::string_view title) {
    return has_word_of(title, "rr rri rrs rrinterval rrintervals rrms ibi nn nni ppi tachogram") ||
           lowercase(title).starts_with("r-r");
}

bool is_marker_title(std::string_view title) {
    return has_word_of(title, "marker markers event events annotation annotations comment comments note notes");
}

}  // namespace tactus::text
