#include "core/record/text/layout.h"

#include <algorithm>
#include <array>
#include <span>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/text/cell.h"
#include "core/record/text/titles.h"

namespace tactus::text {
namespace {

bool all_numbers(const std::vector<std::string_view>& cells) {
    return std::ranges::all_of(cells, [](std::string_view cell) { return parse_cell(cell).has_value(); });
}

std::vector<std::string_view> sampled_lines(std::string_view text) {
    std::vector<std::string_view> sampled;
    Lines lines(text);
    for (auto line = lines.next(); line && sampled.size() < lines_sampled; line = lines.next())
        sampled.push_back(*line);
    return sampled;
}

/// The columns in which the later half of the sampled lines has words and no number.
std::vector<bool> columns_of_words(std::span<const std::string_view> sampled, char separator) {
    std::vector<bool> has_word;
    std::vector<bool> has_number;
    std::vector<std::string_view> cells;
    for (const std::string_view line : sampled.subspan(sampled.size() / 2)) {
        split_cells(line, separator, cells);
        has_word.resize(std::max(has_word.size(), cells.size()));
        has_number.resize(has_word.size());
        for (size_t i = 0; i < cells.size(); ++i) {
            const std::optional<double> value = parse_cell(cells[i]);
            if (!value) has_word[i] = true;
            if (value && !std::isnan(*value)) has_number[i] = true;
        }
    }
    for (size_t i = 0; i < has_word.size(); ++i) has_word[i] = has_word[i] && !has_number[i];
    return std::ranges::count(has_number, true) > 0 && sampled.size() >= 6 ? has_word : std::vector<bool>();
}

/// `0,812` may be one number or two. A fraction shows by a zero in front, by `-0`, or by small numbers under a single
/// title. What rises before the comma is a time or a counter.
bool has_one_column_of_decimals(std::span<const std::string_view> sampled) {
    bool has_title = false;
    bool has_fraction = false;
    std::vector<double> wholes;
    for (const std::string_view untrimmed : sampled) {
        const std::string_view line = trimmed(untrimmed);
        const size_t comma = std::min(line.find(','), line.size());
        const std::string_view fraction = line.substr(std::min(comma + 1, line.size()));
        const std::optional<double> whole = parse_number(line.substr(0, comma));
        if (!whole && wholes.empty()) {
            has_title = comma == line.size();
            continue;
        }
        if (!whole || line.find('.') != std::string_view::npos ||
            fraction.find_first_not_of("0123456789") != std::string_view::npos)
            return false;
        has_fraction |= line.starts_with("-0,") || (fraction.size() > 1 && fraction[0] == '0');
        wholes.push_back(*whole);
    }
    const bool rises = wholes.size() < 2 || (std::ranges::is_sorted(wholes) && wholes.back() > wholes[0] + 1);
    size_t counted = 0;
    for (size_t i = 1; i < wholes.size(); ++i) counted += wholes[i] == wholes[i - 1] + 1 ? 1 : 0;
    return !rises && 2 * counted < wholes.size() && (has_fraction || (has_title && std::ranges::max(wholes) < 10));
}

/// A setting such as `fs=250`, or a date, looks like a row too. So does the half line that a serial log begins with.
bool is_odd_one_out(const std::vector<std::string_view>& cells, Lines ahead, const Layout& layout) {
    std::array<std::vector<std::string_view>, 2> next;
    for (auto& row : next) {
        const auto line = ahead.next();
        if (!line) return false;
        layout.split(*line, row);
        while (row.size() > cells.size() && row.back().empty()) row.pop_back();
    }
    const auto is_plain = [](std::string_view cell) { return parse_number(cell).has_value(); };
    const bool is_shorter = next[0].size() == next[1].size() && cells.size() < next[0].size();
    return is_shorter || label_of(cells[0]) != label_of(next[0][0]) ||
           (!all_numbers(next[0]) && std::ranges::none_of(cells, is_plain));
}

/// `Time,1,2` as a spreadsheet's user types it, and `,0,1` or `0,1,2,3` as pandas writes it.
bool numbers_its_columns(std::span<const std::string_view> cells) {
    constexpr size_t fewest_bare_numbers = 4;
    while (!cells.empty() && cells.back().empty()) cells = cells.first(cells.size() - 1);
    if (cells.size() < 2) return false;
    const bool has_title = !parse_number(cells[0]) && !parse_clock(cells[0]) && !cells[0].starts_with('#');
    const std::span<const std::string_view> numbers = cells.subspan(has_title ? 1 : 0);
    const size_t first = has_title && numbers[0] == "1" ? 1 : 0;
    for (size_t i = 0; i < numbers.size(); ++i) {
        if (numbers[i] != std::to_string(first + i)) return false;
    }
    return has_title ? numbers.size() > 1 || cells[0].empty() || is_time_title(cells[0])
                     : numbers.size() >= fewest_bare_numbers;
}

/// A first row with a bad cell is to be refused, and not taken for titles.
bool is_damaged_row(const std::vector<std::string_view>& cells, size_t titles) {
    const auto is_number = [](std::string_view cell) { return std::isfinite(parse_cell(cell).value_or(NAN)); };
    const auto numbers = std::ranges::count_if(cells, is_number);
    return !is_setting_name(cells[0]) && numbers < std::ssize(cells) &&
           (((is_number(cells[0]) || cells[0].starts_with('#') || 2 * numbers == std::ssize(cells)) &&
             titles == cells.size()) ||
            2 * numbers > std::ssize(cells));
}

}  // namespace

void Layout::split(std::string_view line, std::vector<std::string_view>& cells) const {
    split_cells(line, separator, cells);
    for (size_t i = 0; i < std::min(cells.size(), holds_words.size()); ++i) {
        if (holds_words[i]) cells[i] = {};
    }
}

bool is_setting_name(std::string_view cell) {
    return cell.size() > 1 && (cell.ends_with('=') || cell.ends_with(':'));
}

/// The separator that turns most of the opening lines into several numbers. The comma comes last, since it may be
/// a decimal mark. Only if that fails for most of them may a column hold words.
Layout find_layout(std::string_view text) {
    const std::vector<std::string_view> sampled = sampled_lines(text);
    Layout best;
    int64_t best_rows = 0;
    std::vector<std::string_view> cells;
    for (const bool allows_words : {false, true}) {
        if (2 * best_rows >= std::ssize(sampled)) break;
        for (const char separator : {'\t', ';', '|', ',', ' ', no_separator}) {
            if (allows_words && separator == ' ') break;
            const Layout layout{separator, allows_words ? columns_of_words(sampled, separator) : std::vector<bool>()};
            const int64_t rows = std::ranges::count_if(sampled, [&](std::string_view line) {
                layout.split(line, cells);
                return (cells.size() > 1 || separator == no_separator) && all_numbers(cells);
            });
            if (rows > best_rows) best = layout;
            best_rows = std::max(best_rows, rows);
        }
    }
    return best.separator == ',' && has_one_column_of_decimals(sampled) ? Layout{no_separator} : best;
}

void take_titles(const std::vector<std::string_view>& cells, std::vector<std::string>& titles) {
    constexpr size_t longest_unit = 20;
    std::vector<std::string> row;
    std::ranges::transform(cells, std::back_inserter(row), unquoted);
    while (!row.empty() && row.back().empty()) row.pop_back();
    const auto bare = [](std::string_view cell) {
        const bool is_bracketed = cell.size() > 1 && (cell[0] == '[' || cell[0] == '(');
        return is_bracketed ? cell.substr(1, cell.size() - 2) : cell;
    };

    // A lone V is a lead, and `min` and `sec` are titles.
    const auto is_unit = [&](const std::string& cell) {
        return cell != "V" && (voltage_unit(bare(cell)) || (seconds_in(bare(cell)) && titles.size() > 1));
    };
    const auto is_short = [](const std::string& cell) { return cell.size() <= longest_unit; };
    if (row.size() <= titles.size() && 2 * row.size() > titles.size() && std::ranges::all_of(row, is_short) &&
        (std::ranges::any_of(row, is_unit) || (row.size() > 1 && std::ranges::count(row, "V") == std::ssize(row)))) {
        row.resize(titles.size());
        for (size_t i = 0; i < row.size(); ++i)
            row[i] = row[i].empty() || row[i] == "-" ? titles[i] : fmt::format("{} [{}]", titles[i], bare(row[i]));
    }
    titles = std::move(row);
}

std::vector<std::string> skip_to_numbers(Lines& lines, const Layout& layout, std::string_view origin) {
    std::vector<std::string> titles;
    std::vector<std::string_view> cells;
    for (size_t i = 0; i < lines_sampled; ++i) {
        Lines ahead = lines;
        const auto line = ahead.next();
        if (!line) break;
        layout.split(*line, cells);
        const bool is_numbered = titles.size() != cells.size() && numbers_its_columns(cells);
        const bool is_blank = std::ranges::all_of(
            cells, [&](std::string_view cell) { return cell.empty() || (cell == "-" && cells.size() > 1); });
        if (!is_numbered && !is_blank && all_numbers(cells) && !is_odd_one_out(cells, ahead, layout)) {
            if (!label_of(cells.back()).empty()) {
                titles.clear();
                for (const std::string_view cell : cells) titles.emplace_back(label_of(cell));
            }
            return titles;
        }
        if (!is_numbered && !all_numbers(cells) && is_damaged_row(cells, titles.size())) return titles;

        // A title over a column of words is still a title.
        const bool has_words = is_blank || !all_numbers(cells);
        split_cells(*line, layout.separator, cells);
        if ((is_numbered || has_words) && !is_setting_name(cells[0]) &&
            line->find_first_not_of("-=_*,;\t \"") != std::string_view::npos)
            take_titles(cells, titles);
        lines = ahead;
    }
    throw InputError("{}: no rows of numbers in its first {} lines", origin, lines_sampled);
}

}  // namespace tactus::text
