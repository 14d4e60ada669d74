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

/// Empty unless the line is the row of titles. A spreadsheet may have saved it with another separator.
std::optional<char> separator_of(std::string_view line) {
    constexpr std::array titles{"time_s", "duration_s", "label", "text"};
    for (const char separator : {',', ';', '\t'}) {
        const std::vector<std::string> cells = cells_of(lowercase(line), separator);
        if (cells.size() >= titles.size() &&
            std::equal(titles.begin(), titles.end(), cells.begin(),
                       [](const char* title, const std::string& cell) { return trimmed(cell) == title; }))
            return separator;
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
    return std::ranges::any_of(split_words(text, "\r\n"),
                               [](std::string_view line) { return separator_of(line).has_value(); });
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
    if (!is_annotation_table(path)) return {};
    const std::string text = to_utf8(read_whole_file(path, longest_table_bytes));
    std::vector<Annotation> annotations;
    std::optional<char> separator;
    for (const std::string_view line : split_words(text, "\r\n")) {
        if (!separator) {
            separator = separator_of(line);
            continue;
        }
        std::vector<std::string> cells = cells_of(line, *separator);
        if (std::ranges::all_of(cells, [](const std::string& cell) { return trimmed(cell).empty(); })) continue;
        cells.resize(5);
        const std::optional<double> time_s = number_in(cells[0]);
        if (!time_s) throw InputError("{}: the row '{}' has no time", path.string(), excerpt(line));
        const std::string_view symbol = trimmed(trimmed(cells[4]).empty() ? cells[2] : cells[4]);
        annotations.push_back(
            {*time_s, symbol.empty() ? Annotation::comment : symbol[0], cells[3], number_in(cells[1]).value_or(0)});
    }
    return annotations;
}

}  // namespace tactus
