#include "core/record/text/annotation_table.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/text/text_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr uintmax_t longest_table_bytes = 256 << 20;

/// Undoes csv_text_cell.
std::vector<std::string> cells_of(std::string_view line, char separator) {
    std::vector<std::string> cells(1);
    bool is_quoted = false;
    for (size_t i = 0; i < line.size(); ++i) {
        if (line[i] == '"' && is_quoted && line.substr(i + 1).starts_with('"')) {
            cells.back() += line[i++];
        } else if (line[i] == '"') {
            is_quoted = !is_quoted;
        } else if (line[i] == separator && !is_quoted) {
            cells.emplace_back();
        } else {
            cells.back() += line[i];
        }
    }
    for (std::string& cell : cells) cell.erase(0, cell.starts_with('\'') ? 1 : 0);
    return cells;
}

/// A line break inside quotes belongs to its cell.
std::vector<std::string_view> rows_of(std::string_view text) {
    std::vector<std::string_view> rows;
    bool is_open = false;
    for (const std::string_view line : split_words(text, "\r\n")) {
        if (is_open) {
            rows.back() = {rows.back().begin(), line.end()};
        } else {
            rows.push_back(line);
        }
        is_open ^= std::ranges::count(line, '"') % 2 == 1;
    }
    return rows;
}

/// A spreadsheet may have saved the table with another separator, or another order of columns.
struct Titles {
    char separator;
    std::vector<std::string> names;

    bool has(std::string_view name) const { return std::ranges::count(names, name) > 0; }

    std::string cell(const std::vector<std::string>& cells, std::string_view name) const {
        const size_t column = std::ranges::find(names, name) - names.begin();
        return has(name) && column < cells.size() ? std::string(trimmed(cells[column])) : std::string();
    }
};

std::optional<Titles> titles_in(std::string_view row) {
    for (const char separator : {',', ';', '\t'}) {
        Titles titles{separator, cells_of(lowercase(row), separator)};
        for (std::string& name : titles.names) name = std::string(trimmed(name));
        if (titles.has("time_s") && (titles.has("label") || titles.has("text"))) return titles;
    }
    return std::nullopt;
}

std::optional<double> number_in(std::string cell) {
    std::ranges::replace(cell, ',', '.');
    return parse_number(trimmed(cell));
}

}  // namespace

fs::path annotation_table_of(const fs::path& csv) {
    return fs::path(csv).replace_extension("annotations.csv");
}

bool is_annotation_table(const fs::path& path) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return false;
    std::string opening(1024, '\0');
    opening.resize(open_for_reading(path).read(opening.data(), std::ssize(opening)).gcount());
    const std::string text = to_utf8(opening);
    return std::ranges::any_of(split_words(text, "\r\n"), [](std::string_view line) {
        const std::optional<Titles> titles = titles_in(line);
        return titles && titles->has("duration_s") && titles->has("label") && titles->has("text");
    });
}

std::string annotation_table(std::span<const Annotation> annotations) {
    std::string text = "time_s,duration_s,label,text,symbol\n";
    for (const Annotation& a : annotations) {
        text +=
            fmt::format("{:.4f},{},{},{},{}\n", a.time_s, a.duration_s > 0 ? fmt::format("{:.4f}", a.duration_s) : "",
                        a.beat_class() ? std::string(1, *a.beat_class()) : "", csv_text_cell(a.text),
                        a.symbol == Annotation::comment ? "" : csv_text_cell({&a.symbol, 1}));
    }
    return text;
}

std::vector<Annotation> read_annotation_table(const fs::path& path) {
    if (std::error_code ignored; !fs::is_regular_file(path, ignored)) return {};
    const std::string text = to_utf8(read_whole_file(path, longest_table_bytes));
    std::vector<Annotation> annotations;
    std::optional<Titles> titles;
    for (const std::string_view row : rows_of(text)) {
        if (!titles) {
            titles = titles_in(row);
            continue;
        }
        const std::vector<std::string> cells = cells_of(row, titles->separator);
        if (std::ranges::all_of(cells, [](const std::string& cell) { return trimmed(cell).empty(); })) continue;
        const auto cell = [&](std::string_view name) { return titles->cell(cells, name); };
        const std::optional<double> time_s = number_in(cell("time_s"));
        if (!time_s) throw InputError("{}: the row '{}' has no time", path.string(), excerpt(row));
        const std::string symbol = cell("symbol") + cell("label");
        annotations.push_back({*time_s, symbol.empty() ? Annotation::comment : symbol[0], cell("text"),
                               number_in(cell("duration_s")).value_or(0)});
    }
    if (!titles && !trimmed(text).empty())
        throw InputError("{}: no row has the titles time_s, and label or text", path.string());
    return annotations;
}

}  // namespace tactus
