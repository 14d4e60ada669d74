#include "core/record/text/table.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/record.h"
#include "core/record/text/cell.h"

namespace tactus::text {
namespace {

constexpr size_t lines_sampled = 200;
constexpr char no_separator = '\n';

/// A spreadsheet's errors start like comments.
bool is_comment(std::string_view line) {
    static constexpr std::array errors{"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    return line[0] == '%' ||
           (line[0] == '#' && std::ranges::none_of(errors, [&](const char* e) { return line.starts_with(e); }));
}

/// Walks over the lines that hold something, whatever their ending.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    std::optional<std::string_view> next(bool keeps_comments = false) {
        while (!rest_.empty()) {
            const auto end = std::ranges::find_if(rest_, [](char letter) { return letter == '\n' || letter == '\r'; });
            const std::string_view line(rest_.begin(), end);
            rest_.remove_prefix(line.size());
            ended_ = !rest_.empty();
            rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<size_t>(1, rest_.size()));
            ++number_;
            const size_t first = line.find_first_not_of(" \t,;|\"\x1A");
            if (first != std::string_view::npos && (keeps_comments || !is_comment(line.substr(first)))) return line;
        }
        return std::nullopt;
    }

    size_t number() const { return number_; }
    bool was_ended() const { return ended_; }

private:
    std::string_view rest_;
    size_t number_ = 0;
    bool ended_ = true;
};

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
    cells.clear();

    // The Arduino IDE's serial monitor puts its time before each line.
    constexpr std::string_view arrow = " -> ";
    if (line.size() >= 16 && line.substr(12).starts_with(arrow)) {
        cells.push_back(line.substr(0, 12));
        line.remove_prefix(12 + arrow.size());
    }
    bool quoted = false;
    size_t start = 0;
    for (size_t i = 0; i <= line.size(); ++i) {
        if (i < line.size() && line[i] == '"') quoted = !quoted;
        if (i < line.size() && (quoted || line[i] != separator)) continue;
        std::string_view cell = trimmed(line.substr(start, i - start));
        start = i + 1;
        if (separator == ' ' && cell.empty()) continue;
        if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
            cell = trimmed(cell.substr(1, cell.size() - 2));
        cells.push_back(cell);
    }
}

bool all_numbers(const std::vector<std::string_view>& cells) {
    return std::ranges::all_of(cells, [](std::string_view cell) { return parse_cell(cell).has_value(); });
}

/// How a row comes apart.
struct Layout {
    char separator = no_separator;
    std::vector<bool> holds_words;  ///< such a column is left out

    void split(std::string_view line, std::vector<std::string_view>& cells) const {
        split_cells(line, separator, cells);
        for (size_t i = 0; i < std::min(cells.size(), holds_words.size()); ++i) {
            if (holds_words[i]) cells[i] = {};
        }
    }
};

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
    return best;
}

std::string unquoted(std::string_view cell) {
    if (cell.size() > 1 && cell.starts_with('\'') && cell.ends_with('\'')) cell.remove_suffix(1);
    std::string title;
    for (size_t i = cell.starts_with('\'') ? 1 : 0; i < cell.size(); ++i) {
        title += cell[i];
        if (cell.substr(i).starts_with("\"\"")) ++i;
    }
    return title;
}

/// The lines, comments too, above the first that starts with a number.
std::vector<std::string_view> opening_lines(std::string_view text) {
    std::vector<std::string_view> opening;
    Lines lines(text);
    while (const auto line = lines.next(true)) {
        const std::string_view start = line->substr(line->find_first_not_of(" \t,;|\"\x1A"));
        if (opening.size() == lines_sampled || start.find_first_of("0123456789+-.") == 0 || start.starts_with("−"))
            break;
        opening.push_back(*line);
    }
    return opening;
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

/// A first row with a bad cell is to be refused, and not taken for titles.
bool is_damaged_row(const std::vector<std::string_view>& cells, size_t titles) {
    const auto is_number = [](std::string_view cell) { return std::isfinite(parse_cell(cell).value_or(NAN)); };
    const auto numbers = std::ranges::count_if(cells, is_number);
    return numbers < std::ssize(cells) &&
           (((is_number(cells[0]) || cells[0].starts_with('#')) && titles == cells.size()) ||
            2 * numbers > std::ssize(cells));
}

/// A second row of titles may give the units.
void take_titles(const std::vector<std::string_view>& cells, std::vector<std::string>& titles) {
    std::vector<std::string> row;
    std::ranges::transform(cells, std::back_inserter(row), unquoted);
    const auto bare = [](std::string_view cell) {
        return std::string(split_words(cell, "[]()").empty() ? "" : split_words(cell, "[]()")[0]);
    };
    const auto is_unit = [&](const std::string& cell) {
        return bare(cell) == "s" || bare(cell) == "ms" || (cell != "V" && millivolts_per_unit({.unit = bare(cell)}));
    };
    const auto is_short = [](const std::string& cell) { return cell.size() <= 12; };
    if (row.size() == titles.size() && std::ranges::any_of(row, is_unit) && std::ranges::all_of(row, is_short) &&
        !titles.back().empty()) {
        for (size_t i = 0; i < row.size(); ++i)
            row[i] = row[i].empty() || row[i] == "-" ? titles[i] : fmt::format("{} [{}]", titles[i], bare(row[i]));
    }
    titles = std::move(row);
}

/// Leaves `lines` at the first row of numbers, and returns the titles above it.
std::vector<std::string> skip_to_numbers(Lines& lines, const Layout& layout, std::string_view origin) {
    std::vector<std::string> titles;
    std::vector<std::string_view> cells;
    for (size_t i = 0; i < lines_sampled; ++i) {
        Lines ahead = lines;
        const auto line = ahead.next();
        if (!line) break;
        layout.split(*line, cells);
        const bool is_blank = std::ranges::all_of(cells, &std::string_view::empty);
        if (!is_blank && all_numbers(cells) && !is_odd_one_out(cells, ahead, layout)) {
            if (!label_of(cells.back()).empty()) {
                titles.clear();
                for (const std::string_view cell : cells) titles.emplace_back(label_of(cell));
            }
            return titles;
        }
        if (!all_numbers(cells) && is_damaged_row(cells, titles.size())) return titles;
        if (!all_numbers(cells)) take_titles(cells, titles);
        lines = ahead;
    }
    throw InputError("{}: no rows of numbers in its first {} lines", origin, lines_sampled);
}

void drop_untitled_empty_columns(Table& table) {
    for (size_t i = table.columns.size(); i-- > 0;) {
        const bool titled = i < table.titles.size() && !table.titles[i].empty();
        if (titled || !std::ranges::all_of(table.columns[i], [](double value) { return std::isnan(value); })) continue;
        table.columns.erase(table.columns.begin() + static_cast<ptrdiff_t>(i));
        table.holds_clock.erase(table.holds_clock.begin() + static_cast<ptrdiff_t>(i));
        if (i < table.titles.size()) table.titles.erase(table.titles.begin() + static_cast<ptrdiff_t>(i));
    }
}

}  // namespace

Table parse_table(std::string_view utf8, std::string_view origin) {
    const std::vector<std::string_view> opening = opening_lines(utf8);
    Table table{.preamble = read_preamble(opening)};
    const Layout layout = table.preamble.is_one_column ? Layout() : find_layout(utf8);
    Lines lines(utf8);
    table.titles = skip_to_numbers(lines, layout, origin);
    if (!table.preamble.titles.empty()) table.titles = table.preamble.titles;
    for (size_t i = 0; i < layout.holds_words.size(); ++i) {
        if (layout.holds_words[i])
            table.warnings.push_back(fmt::format("{}: column {} holds words, and is left out", origin, i + 1));
    }
    std::vector<std::string_view> cells;
    while (const auto line = lines.next()) {
        layout.split(table.preamble.is_one_column ? line->substr(0, line->find_last_not_of(",;\t") + 1) : *line, cells);
        if (cells.size() > most_channels) {
            throw InputError("{}, line {}: more than {} columns", origin, lines.number(), most_channels);
        }
        if (table.columns.empty()) {
            table.columns.resize(cells.size());
            for (const std::string_view cell : cells) table.holds_clock.push_back(parse_clock(cell).has_value());
        }
        while (cells.size() > table.columns.size() && cells.back().empty()) cells.pop_back();
        const bool lead_off = cells.size() == 1 && cells[0] == "!";
        if (lead_off) cells.resize(table.columns.size());
        if (!lines.was_ended() && cells.size() < table.columns.size()) {
            table.warnings.push_back(fmt::format("{}, line {}: cut short, and left out", origin, lines.number()));
            break;
        }
        if (cells.size() != table.columns.size()) {
            throw InputError("{}, line {}: {} columns where the rows above have {}", origin, lines.number(),
                             cells.size(), table.columns.size());
        }
        for (size_t i = 0; i < cells.size(); ++i) {
            const auto value = parse_cell(cells[i]);
            if (!value) {
                throw InputError("{}, line {}, column {}: '{}' is not a number", origin, lines.number(), i + 1,
                                 excerpt(cells[i]));
            }
            table.columns[i].push_back(*value);
        }
        table.line_numbers.push_back(lines.number());
    }
    while (table.titles.size() > table.columns.size() && table.titles.back().empty()) table.titles.pop_back();
    drop_untitled_empty_columns(table);
    if (table.titles.size() != table.columns.size()) table.titles.clear();

    // NumPy and others write their titles as a comment.
    if (table.titles.empty() && !opening.empty() && opening.back().starts_with('#')) {
        split_cells(opening.back().substr(1), layout.separator, cells);
        if (cells.size() == table.columns.size() && cells.size() > 1) take_titles(cells, table.titles);
    }
    return table;
}

}  // namespace tactus::text
