#include "core/record/text/table.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/record/record.h"
#include "core/signal/input_error.h"
#include "core/signal/text.h"

namespace tactus::text {
namespace {

constexpr size_t lines_sampled = 200;
constexpr char no_separator = '\n';

/// Walks over the lines that hold something, whatever their ending.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    std::optional<std::string_view> next() {
        while (!rest_.empty()) {
            const auto end = std::ranges::find_if(rest_, [](char letter) { return letter == '\n' || letter == '\r'; });
            const std::string_view line(rest_.begin(), end);
            rest_.remove_prefix(line.size());
            ended_ = !rest_.empty();
            rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<size_t>(1, rest_.size()));
            ++number_;
            const size_t first = line.find_first_not_of(" \t,;|\"\x1A");
            if (first != std::string_view::npos && line[first] != '#') return line;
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

std::optional<double> parse_cell(std::string_view cell) {
    if (const auto value = parse_number(cell)) return value;
    std::string plain = lowercase(cell);
    static constexpr std::array absent{"", "nan", "na", "n/a", "null", "none", "-", "!"};
    if (std::ranges::count(absent, plain) > 0) return missing_sample;
    if (plain.starts_with("−")) plain = '-' + plain.substr(std::string_view("−").size());
    if (plain.find('.') != std::string::npos && plain.rfind(',') < plain.find('.')) std::erase(plain, ',');
    if (plain.find(',') != std::string::npos) std::erase(plain, '.');
    std::ranges::replace(plain, ',', '.');
    return parse_number(plain);
}

bool all_numbers(const std::vector<std::string_view>& cells) {
    return std::ranges::all_of(cells, [](std::string_view cell) { return parse_cell(cell).has_value(); });
}

/// The separator that turns most of the opening lines into several numbers. The comma comes last, since it may be
/// a decimal mark.
char find_separator(std::string_view text) {
    char best = no_separator;
    size_t best_rows = 0;
    std::vector<std::string_view> cells;
    for (const char separator : {'\t', ';', '|', ',', ' ', no_separator}) {
        Lines lines(text);
        size_t rows = 0;
        for (size_t i = 0; i < lines_sampled; ++i) {
            const auto line = lines.next();
            if (!line) break;
            split_cells(*line, separator, cells);
            rows += (cells.size() > 1 || separator == no_separator) && all_numbers(cells);
        }
        if (rows > best_rows) {
            best = separator;
            best_rows = rows;
        }
    }
    return best;
}

std::string unquoted(std::string_view cell) {
    std::string title;
    for (size_t i = cell.starts_with('\'') ? 1 : 0; i < cell.size(); ++i) {
        title += cell[i];
        if (cell.substr(i).starts_with("\"\"")) ++i;
    }
    return title;
}

/// Leaves `lines` at the first row of numbers, and returns the titles above it.
std::vector<std::string> skip_to_numbers(Lines& lines, char separator, std::string_view origin) {
    std::vector<std::string> titles;
    std::vector<std::string_view> cells;
    for (size_t i = 0; i < lines_sampled; ++i) {
        Lines ahead = lines;
        const auto line = ahead.next();
        if (!line) break;
        split_cells(*line, separator, cells);
        if (all_numbers(cells)) return titles;
        if (parse_number(cells[0]) && !titles.empty() && titles.size() == cells.size()) return titles;
        titles.clear();
        for (const std::string_view cell : cells) titles.push_back(unquoted(cell));
        lines = ahead;
    }
    throw InputError("{}: no rows of numbers in its first {} lines", origin, lines_sampled);
}

void drop_untitled_empty_columns(Table& table) {
    for (size_t i = table.columns.size(); i-- > 0;) {
        const bool titled = i < table.titles.size() && !table.titles[i].empty();
        if (titled || !std::ranges::all_of(table.columns[i], [](double value) { return std::isnan(value); })) continue;
        table.columns.erase(table.columns.begin() + static_cast<ptrdiff_t>(i));
        if (i < table.titles.size()) table.titles.erase(table.titles.begin() + static_cast<ptrdiff_t>(i));
    }
}

}  // namespace

Table parse_table(std::string_view utf8, std::string_view origin) {
    const char separator = find_separator(utf8);
    Lines lines(utf8);
    Table table{.titles = skip_to_numbers(lines, separator, origin)};
    std::vector<std::string_view> cells;
    while (const auto line = lines.next()) {
        split_cells(*line, separator, cells);
        if (cells.size() > most_channels) {
            throw InputError("{}, line {}: more than {} columns", origin, lines.number(), most_channels);
        }
        if (table.columns.empty()) table.columns.resize(cells.size());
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
    return table;
}

}  // namespace tactus::text
