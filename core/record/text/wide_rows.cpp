#include "core/record/text/wide_rows.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/record.h"
#include "core/record/text/cell.h"
#include "core/record/text/lines.h"

namespace tactus::text {
namespace {

using Cells = std::vector<std::string_view>;

/// Titles and a line or two of remarks may stand above the first wide row.
constexpr int lines_searched = 4;

char commonest_separator(std::string_view line) {
    // Among semicolons or tabs, commas are decimal marks or lie inside a list.
    for (const char separator : {'\t', ';', '|', ','}) {
        if (line.find(separator) != std::string_view::npos) return separator;
    }
    return ' ';
}

bool is_wide(std::string_view line) {
    const auto separators = std::ranges::count_if(
        line, [](char letter) { return std::string_view(",;\t| ").find(letter) != std::string_view::npos; });
    const auto digits = std::ranges::count_if(line, [](char letter) { return letter >= '0' && letter <= '9'; });
    const auto letters =
        std::ranges::count_if(line, [](char letter) { return letter >= 'a' && letter <= 'z' && letter != 'e'; });
    Cells cells;
    if (static_cast<size_t>(separators) < most_channels || digits < 10 * letters) return false;
    split_cells(line, commonest_separator(line), cells);
    return cells.size() > most_channels || line.find('[') != std::string_view::npos;
}

void add_values(std::span<const std::string_view> cells, std::string_view origin, size_t line,
                std::vector<double>& values) {
    for (size_t i = 0; i < cells.size(); ++i) {
        const std::optional<double> value = parse_cell(cells[i]);
        if (!value)
            throw InputError("{}, line {}, value {}: '{}' is not a number", origin, line, i + 1, excerpt(cells[i]));
        values.push_back(*value);
    }
}

std::string_view list_in(std::string_view line) {
    const size_t open = line.find('[');
    return open == std::string_view::npos ? "" : line.substr(open + 1, line.find(']', open) - open - 1);
}

/// They are put end to end in the file's order, with a break and a note of the date before each.
Table recordings_in(Lines lines, std::string_view title_line, std::string_view origin) {
    const char separator = commonest_separator(title_line);
    Cells titles;
    split_cells(title_line, separator, titles);
    Table table{.titles = {"ECG"}, .columns = {{}}};
    Cells cells;
    while (const auto line = lines.next()) {
        split_cells(line->substr(0, line->find('[')), separator, cells);
        const auto cell = [&](std::initializer_list<std::string_view> names) {
            const auto title = std::ranges::find_first_of(titles, names, {}, lowercase);
            const auto column = static_cast<size_t>(title - titles.begin());
            return title != titles.end() && column < cells.size() ? cells[column] : std::string_view();
        };
        const std::optional<double> rate_hz =
            parse_number(cell({"frequency", "fs", "rate", "sampling_frequency", "sample_rate"}));
        const std::string_view date = cell({"date", "time", "timestamp"});
        if (table.rows() == 0) {
            if (rate_hz >= lowest_record_rate_hz && rate_hz <= highest_record_rate_hz) table.preamble.rate_hz = rate_hz;
            table.preamble.start = parse_moment(date);
            if (!cell({"wearposition"}).empty()) table.preamble.unit = "uV";
        } else if (rate_hz != table.preamble.rate_hz) {
            table.warnings.push_back(
                fmt::format("{}, line {}: a recording at another rate, which is left out", origin, lines.number()));
            continue;
        } else {
            table.restarts.push_back(table.rows());
        }
        if (!date.empty()) table.notes.push_back({table.rows(), "Recorded " + std::string(date)});
        const std::string_view list = list_in(*line);
        split_cells(list, commonest_separator(list), cells);
        if (!list.empty()) add_values(cells, origin, lines.number(), table.columns[0]);
        table.line_numbers.resize(table.columns[0].size(), lines.number());
    }
    return table;
}

Table channels_in(Lines lines, std::string_view origin) {
    Table table;
    Cells cells;
    while (auto line = lines.next()) {
        if (table.columns.size() == most_channels)
            throw InputError("{}, line {}: more than {} rows, and more than {} columns", origin, lines.number(),
                             most_channels, most_channels);
        if (!list_in(*line).empty()) line = list_in(*line);
        split_cells(*line, commonest_separator(*line), cells);
        while (!cells.empty() && cells.back().empty()) cells.pop_back();
        const bool is_titled = !cells.empty() && !parse_cell(cells[0]);
        table.titles.push_back(is_titled ? unquoted(cells[0]) : "");
        add_values(std::span(cells).subspan(is_titled ? 1 : 0), origin, lines.number(), table.columns.emplace_back());
        if (table.columns.back().size() != table.columns[0].size())
            throw InputError("{}, line {}: {} values where the row above has {}", origin, lines.number(),
                             table.columns.back().size(), table.columns[0].size());
    }
    table.line_numbers.assign(table.columns[0].size(), 1);
    return table;
}

}  // namespace

std::optional<Table> parse_wide_rows(std::string_view utf8, std::string_view origin) {
    Lines lines(utf8);
    std::vector<std::string_view> above;
    for (int i = 0; i < lines_searched; ++i) {
        const Lines before = lines;
        const std::optional<std::string_view> line = lines.next();
        if (!line) break;
        if (!is_wide(*line)) {
            above.push_back(*line);
            continue;
        }
        const bool has_fields = !above.empty() && line->find('[') != std::string_view::npos && line->find('[') > 1;
        Table table = has_fields ? recordings_in(before, above.back(), origin) : channels_in(before, origin);
        if (!has_fields) table.preamble.rate_hz = read_preamble(above).rate_hz;
        if (table.rows() == 0) throw InputError("{}: it has no column of samples", origin);
        table.holds_clock.assign(table.columns.size(), false);
        table.dates.resize(table.columns.size());
        return table;
    }
    return std::nullopt;
}

}  // namespace tactus::text
