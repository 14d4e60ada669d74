#include "core/record/text/annotation_table.h"

#include <algorithm>
#include <utility>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/text/text_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr uintmax_t longest_table_bytes = 256 << 20;
constexpr uintmax_t longest_beat_table_bytes = 1 << 30;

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

std::optional<Titles> titles_in(std::string_view row, bool needs_labels = true) {
    for (const char separator : {',', ';', '\t', '|'}) {
        Titles titles{separator, cells_of(lowercase(row), separator)};
        for (std::string& name : titles.names) name = std::string(trimmed(name));
        // One column has no separator, and its commas are decimal ones.
        if (titles.names.size() == 1) titles.separator = ';';
        if (titles.has("time_s") && (!needs_labels || titles.has("label") || titles.has("text"))) return titles;
    }
    return std::nullopt;
}

/// A WFDB code, or what other programs call that class, in any letter case.
std::optional<char> symbol_of(std::string_view label) {
    static constexpr std::string_view other_codes = "~|sT*D\"=p^t+u![]@x()";
    if (label.size() == 1 &&
        (Annotation{.symbol = label[0]}.beat_class() || other_codes.find(label[0]) != std::string_view::npos))
        return label[0];
    static constexpr auto words = std::to_array<std::pair<char, std::string_view>>(
        {{'N', "normal,sinus,nsr,nor,lbbb,rbbb"},
         {'S',
          "supraventricular,sveb,sve,svpb,pac,apc,apb,atrial,supraventricular ectopic,premature atrial contraction"},
         {'V', "v,ventricular,veb,ve,pvc,vpc,vpb,ves,ventricular ectopic,premature ventricular contraction"},
         {'F', "fusion"},
         {'Q', "q,paced,pace,unknown,unclassified,unclassifiable"}});
    std::string word = lowercase(label);
    if (word.ends_with(" beat")) word.resize(word.size() - 5);
    for (const auto& [symbol, names] : words) {
        if (std::ranges::count(split_words(names, ","), word) > 0) return symbol;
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

std::vector<Annotation> read_beat_table(const fs::path& path) {
    const std::string text = to_utf8(read_whole_file(path, longest_beat_table_bytes));
    std::vector<Annotation> beats;
    std::optional<Titles> titles;
    size_t line = 1;
    const char* counted = text.data();
    for (const std::string_view row : rows_of(text)) {
        line += std::count(std::exchange(counted, row.data()), row.data(), '\n');
        if (!titles) {
            titles = titles_in(row, false);
            continue;
        }
        const std::vector<std::string> cells = cells_of(row, titles->separator);
        if (std::ranges::all_of(cells, [](const std::string& cell) { return trimmed(cell).empty(); })) continue;
        const std::optional<double> time_s = number_in(titles->cell(cells, "time_s"));
        if (!time_s) throw InputError("{}, row {}: '{}' has no time", path.string(), line, excerpt(row));
        std::string label = titles->cell(cells, "label");
        if (label.empty() && !titles->has("text")) label.push_back('Q');

        // An export keeps the finer code beside the class. A row with neither is a note.
        const std::string code = titles->cell(cells, "symbol");
        if (code.size() == 1 && (label.empty() || Annotation{.symbol = code[0]}.beat_class() == label[0])) {
            beats.push_back({*time_s, code[0]});
        } else if (const std::optional<char> symbol = symbol_of(label)) {
            beats.push_back({*time_s, *symbol});
        } else if (!label.empty()) {
            throw InputError(
                "{}, row {}: '{}' is no known label; use N, S, V, F, Q, a WFDB code, or a word such as Normal or PVC",
                path.string(), line, excerpt(label));
        }
    }
    if (!titles) throw InputError("{}: has no column titled time_s", path.string());
    return beats;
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
