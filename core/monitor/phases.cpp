#include "core/monitor/phases.h"

#include <algorithm>
#include <regex>
#include <utility>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr size_t most_phases = 100;
constexpr size_t longest_phase_text = 120;
constexpr double shortest_phase_s = 1;
constexpr double longest_phase_s = 86400;

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// A comma between two digits is a decimal one. A word processor puts a no-break space before a unit.
std::string with_lines_between_phases(std::string_view text) {
    static const std::regex no_break_space("\u00A0|\u202F");
    std::string lines = std::regex_replace(to_utf8(std::string(text)), no_break_space, " ");
    for (size_t i = 0; i < lines.size(); ++i) {
        if (lines[i] != ',') continue;
        const bool is_decimal = i > 0 && is_digit(lines[i - 1]) && i + 1 < lines.size() && is_digit(lines[i + 1]);
        lines[i] = is_decimal ? '.' : '\n';
    }
    return lines;
}

/// Takes a length off the end of the text, if one is there.
std::optional<double> take_length_s(std::string& text) {
    static const std::regex clock(R"((?:^|\s)(?:(\d+):)?(\d+):([0-5]\d)\s*$)");
    static const std::regex amount(
        R"((?:^|[\s:=])(\d+(?:\.\d+)?)\s*(h(?:ours?|rs?)?|min(?:ute)?s?|s(?:ec(?:ond)?s?)?)\.?\s*$)",
        std::regex::icase);
    std::smatch match;
    const auto number = [&](size_t part) { return parse_number(match.str(part)).value_or(0); };
    if (std::regex_search(text, match, clock)) {
        const double length_s = 3600 * number(1) + 60 * number(2) + number(3);
        text.resize(match.position());
        return length_s;
    }

    // In "1 min 30 s" the units grow from right to left. In "walk 6 min 6 min" the first is a part of the name.
    std::optional<double> length_s;
    for (double last_unit_s = 0; std::regex_search(text, match, amount); text.resize(match.position())) {
        const char letter = lowercase(match.str(2))[0];
        const double unit_s = letter == 'h' ? 3600 : letter == 'm' ? 60 : 1;
        if (unit_s <= std::exchange(last_unit_s, unit_s)) break;
        length_s = length_s.value_or(0) + unit_s * number(1);
    }
    return length_s;
}

Phase parse_phase(std::string_view text, size_t number) {
    const auto refusal = [&](std::string_view cause) {
        return InputError("phase {} ('{}') {}", number, excerpt(text), cause);
    };
    if (text.size() > longest_phase_text) throw refusal(fmt::format("has over {} letters", longest_phase_text));
    std::string name(text);
    const std::optional<double> length_s = take_length_s(name);
    name.erase(name.find_last_not_of(" \t:=") + 1);
    if (!length_s || name.empty()) throw refusal("needs a name and then a length, as in 'rest 5 min'");
    if (*length_s < shortest_phase_s || *length_s > longest_phase_s) throw refusal("must last from 1 s to 24 h");
    return {name, *length_s};
}

}  // namespace

std::vector<Phase> parse_phases(std::string_view text) {
    const std::string lines = with_lines_between_phases(text);
    std::vector<Phase> phases;
    for (const std::string_view line : split_words(lines, ";\r\n")) {
        if (trimmed(line).empty()) continue;
        if (phases.size() == most_phases) throw InputError("a protocol can have up to {} phases", most_phases);
        phases.push_back(parse_phase(trimmed(line), phases.size() + 1));
    }
    return phases;
}

bool PhaseTimer::advance(double now_s) {
    if (progress_.phases.empty() || progress_.is_over) return false;
    const size_t next = progress_.current ? *progress_.current + 1 : 0;
    progress_.is_over = next == progress_.phases.size();
    progress_.current = progress_.is_over ? std::nullopt : std::optional(next);
    progress_.left_s = progress_.is_over ? 0 : progress_.phases[next].length_s;
    end_s_ = now_s + progress_.left_s;
    return true;
}

bool PhaseTimer::update(double now_s) {
    if (!progress_.current) return false;
    const bool is_due = now_s >= end_s_ && advance(end_s_);
    progress_.left_s = std::max(0.0, end_s_ - now_s);
    return is_due;
}

}  // namespace tactus
