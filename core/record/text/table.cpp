#include "core/record/text/table.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/record.h"
#include "core/record/text/cell.h"
#include "core/record/text/layout.h"
#include "core/record/text/thousands.h"
#include "core/record/text/titles.h"
#include "core/record/text/wide_rows.h"

namespace tactus::text {
namespace {

using Cells = std::vector<std::string_view>;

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

/// The same down to a line that is known.
std::vector<std::string_view> lines_until(std::string_view text, size_t last_number) {
    std::vector<std::string_view> above;
    Lines lines(text);
    for (auto line = lines.next(true); line && lines.number() <= last_number; line = lines.next(true))
        above.push_back(*line);
    return above;
}

/// Comments may stand between the titles and the first row.
size_t number_of_line_before_next(Lines lines) {
    lines.next();
    return lines.number() - 1;
}

size_t filled_width(const Cells& cells) {
    return cells.rend() - std::find_if_not(cells.rbegin(), cells.rend(), std::mem_fn(&std::string_view::empty));
}

/// A row may be as short as most are. One that is shorter still has lost something.
size_t usual_width(Lines lines, const Layout& layout) {
    std::vector<size_t> widths;
    Cells cells;
    for (auto line = lines.next(); line && widths.size() < lines_sampled; line = lines.next()) {
        layout.split(*line, cells);
        widths.push_back(filled_width(cells));
    }
    return quantile_in_place(widths, 0.25);
}

void drop_column(Table& table, size_t column) {
    const auto erase_from = [&](auto& list) {
        if (column < list.size()) list.erase(list.begin() + static_cast<ptrdiff_t>(column));
    };
    erase_from(table.columns);
    erase_from(table.holds_clock);
    erase_from(table.dates);
    erase_from(table.titles);
}

class RowReader {
public:
    RowReader(Table& table, const Layout& layout, std::string_view origin)
        : table_(table), layout_(layout), origin_(origin) {}

    /// `above` is the header, which a file of several recordings repeats.
    void read(Lines lines, const std::vector<std::string_view>& above) {
        usual_width_ = usual_width(lines, layout_);
        while (const auto line = lines.next()) {
            layout_.split(table_.preamble.is_one_column ? line->substr(0, line->find_last_not_of(",;\t") + 1) : *line,
                          cells_);
            line_number_ = lines.number();
            if (cells_.size() > most_channels) refuse(fmt::format("more than {} columns", most_channels));
            if (table_.columns.empty()) start_columns();
            if (!parse_number(cells_[0]) && (is_setting_name(cells_[0]) || std::ranges::count(above, *line) > 0) &&
                table_.rows() > 0) {
                if (table_.restarts.empty() || table_.restarts.back() != table_.rows())
                    table_.restarts.push_back(table_.rows());
                continue;
            }
            take_notes(*line);
            if (!fit_to_columns(lines.was_ended())) break;
            take_cells();
        }
        if (thousands_.mend(table_.columns))
            table_.warnings.push_back(
                fmt::format("{}: a point or comma before three digits is taken to mark thousands", origin_));
        for (size_t i = table_.columns.size(); i-- > 0;) {
            const bool is_empty =
                std::ranges::all_of(table_.columns[i], [](double value) { return std::isnan(value); });
            const bool is_titled = i < table_.titles.size() && !table_.titles[i].empty();
            if (is_empty && table_.dates[i].rows.empty() &&
                (!is_titled || i >= widest_ || holds_words(i) || holds_notes_[i]))
                drop_column(table_, i);
        }
    }

private:
    [[noreturn]] void refuse(std::string_view reason) const {
        throw InputError("{}, line {}: {}", origin_, line_number_, reason);
    }
    bool holds_words(size_t column) const { return column < layout_.holds_words.size() && layout_.holds_words[column]; }

    void start_columns() {
        const bool has_short_rows =
            usual_width_ > 1 && table_.titles.size() > cells_.size() && table_.titles.size() <= most_channels;
        const size_t width = has_short_rows ? table_.titles.size()
                                            : cells_.size() - (cells_.size() > 1 && cells_.back().starts_with("#*"));
        table_.columns.resize(width);
        table_.dates.resize(width);
        last_dates_.resize(width);
        for (size_t i = 0; i < width; ++i) {
            table_.holds_clock.push_back(i < cells_.size() && parse_clock(cells_[i]));
            holds_notes_.push_back(i < table_.titles.size() && is_marker_title(table_.titles[i]));
            if (holds_words(i) && !holds_notes_[i])
                table_.warnings.push_back(fmt::format("{}: column {} holds words, and is left out", origin_, i + 1));
        }
    }

    /// LabChart puts a comment after the row's last cell, behind a `#`.
    void take_notes(std::string_view line) {
        if (cells_.size() == table_.columns.size() + 1 && cells_.back().starts_with('#')) {
            add_note(trimmed(cells_.back().substr(std::min(cells_.back().find(' '), cells_.back().size()))));
            cells_.pop_back();
        }
        if (std::ranges::count(holds_notes_, true) == 0) return;
        split_cells(line, layout_.separator, whole_cells_);
        std::string_view words;
        for (size_t i = 0; i < std::min(cells_.size(), holds_notes_.size()); ++i) {
            if (!holds_notes_[i] || parse_cell(whole_cells_[i])) continue;
            words = whole_cells_[i];
            cells_[i] = {};
        }

        // A label that stands on every row of a phase is one note.
        if (std::exchange(last_words_, words) != words) add_note(words);
    }

    void add_note(std::string_view text) {
        if (!text.empty()) table_.notes.push_back({table_.rows(), unquoted(text)});
    }

    /// False for a last line that was cut short.
    bool fit_to_columns(bool was_ended) {
        const size_t width = table_.columns.size();
        while (cells_.size() > width && cells_.back().empty()) cells_.pop_back();
        widest_ = std::max(widest_, cells_.size());
        const bool is_lead_off = cells_.size() == 1 && cells_[0] == "!";
        if (cells_.size() == width || (cells_.size() < width && (cells_.size() >= usual_width_ || is_lead_off))) {
            cells_.resize(width);
            return true;
        }
        if (was_ended || cells_.size() > width)
            refuse(fmt::format("{} columns where the rows above have {}", cells_.size(),
                               cells_.size() > width ? width : usual_width_));
        table_.warnings.push_back(fmt::format("{}, line {}: cut short, and left out", origin_, line_number_));
        return false;
    }

    void take_cells() {
        for (size_t i = 0; i < cells_.size(); ++i) {
            const std::optional<double> value = parse_cell(cells_[i]);
            if (!value)
                throw InputError("{}, line {}, column {}: '{}' is not a number", origin_, line_number_, i + 1,
                                 excerpt(cells_[i]));
            if (!cells_[i].empty() && (table_.holds_clock[i] || std::isnan(*value))) take_date(i, !std::isnan(*value));
            if (!table_.holds_clock[i] && !std::isnan(*value)) thousands_.see(i, table_.columns[i].size(), cells_[i]);
            table_.columns[i].push_back(*value);
        }
        table_.line_numbers.push_back(line_number_);
    }

    void take_date(size_t column, bool has_clock) {
        const std::string_view cell = cells_[column];
        if (has_clock && cell.find(':') == std::string_view::npos) return;
        if (has_clock && table_.rows() == 0) table_.dates[column].zone_s = zone_after_clock_s(cell);
        const std::string_view text = has_clock ? date_before_clock(cell) : cell;
        if (std::exchange(last_dates_[column], text) == text) return;
        if (const std::optional<SpeltDate> date = parse_date(text)) {
            table_.dates[column].rows.push_back(table_.rows());
            table_.dates[column].dates.push_back(*date);
        }
    }

    Table& table_;
    const Layout& layout_;
    std::string_view origin_;
    size_t usual_width_ = 0;
    size_t widest_ = 0;
    size_t line_number_ = 0;
    Cells cells_;
    Cells whole_cells_;
    ThousandsMarks thousands_;
    std::vector<bool> holds_notes_;
    std::string_view last_words_;
    std::vector<std::string_view> last_dates_;
};

/// AcqKnowledge's row of counts has no time, or else gives the number of rows that follow.
void drop_row_of_counts(Table& table) {
    const auto is_count = [&](const std::vector<double>& column) {
        return column[0] == static_cast<double>(table.rows() - 1);
    };
    if (table.rows() < 2 || !(std::isnan(table.columns[0][0]) || std::ranges::any_of(table.columns, is_count))) return;
    for (std::vector<double>& column : table.columns) column.erase(column.begin());
    table.line_numbers.erase(table.line_numbers.begin());
}

void settle_titles(Table& table, const Layout& layout, const std::vector<std::string_view>& above) {
    const size_t width = table.columns.size();
    while (table.titles.size() > width && table.titles.back().empty()) table.titles.pop_back();
    if (!table.titles.empty() && table.titles.size() < width && table.titles.size() > 1) table.titles.resize(width);
    if (table.titles.size() != width) table.titles.clear();
    if (const std::vector<std::string>& signals = table.preamble.signal_titles;
        !signals.empty() && signals.size() <= width) {
        table.titles.resize(width - signals.size());
        std::ranges::replace(table.titles, std::string(), std::string("time"));
        table.titles.insert(table.titles.end(), signals.begin(), signals.end());
    }

    // NumPy and others write their titles as a comment, at times after a word such as `Format:`.
    Cells cells;
    for (auto line = above.rbegin(); line != above.rend() && table.titles.empty(); ++line) {
        std::string bare(*line);
        std::erase(bare, '"');
        if (!bare.starts_with('#') && !bare.starts_with('%')) continue;
        const size_t colon = bare.find(": ");
        if (colon == std::string_view::npos && line != above.rbegin()) continue;
        split_cells(std::string_view(bare).substr(colon == std::string_view::npos ? 1 : colon + 1), layout.separator,
                    cells);
        while (!cells.empty() && cells.back().empty()) cells.pop_back();
        const auto is_number = [](std::string_view cell) {
            return cell.empty() || cell.find_first_of("0123456789~") == 0;
        };
        if (cells.size() == width && width > 1 &&
            (colon == std::string_view::npos || std::ranges::none_of(cells, is_number)))
            take_titles(cells, table.titles);
        if (table.titles.size() != width) table.titles.clear();
    }
}

}  // namespace

Table parse_table(std::string_view utf8, std::string_view origin) {
    if (std::optional<Table> wide = parse_wide_rows(utf8, origin)) return std::move(*wide);
    Table table{.preamble = read_preamble(opening_lines(utf8))};
    const Layout layout = table.preamble.is_one_column ? Layout() : find_layout(utf8);
    Lines lines(utf8);
    table.titles = skip_to_numbers(lines, layout, origin);
    const std::vector<std::string_view> above = lines_until(utf8, number_of_line_before_next(lines));
    if (!table.preamble.is_one_column) table.preamble = read_preamble(above);
    if (!table.preamble.titles.empty()) table.titles = table.preamble.titles;
    RowReader(table, layout, origin).read(lines, above);
    if (table.columns.empty()) throw InputError("{}: it has no column of samples", origin);
    if (table.preamble.may_count_samples) drop_row_of_counts(table);
    settle_titles(table, layout, above);
    return table;
}

}  // namespace tactus::text
