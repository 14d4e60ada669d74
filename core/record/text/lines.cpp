#include "core/record/text/lines.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"

namespace tactus::text {
namespace {

/// A spreadsheet's errors start like comments.
bool is_comment(std::string_view line) {
    static constexpr std::array errors{"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    return line[0] == '%' ||
           (line[0] == '#' && std::ranges::none_of(errors, [&](const char* e) { return line.starts_with(e); }));
}

}  // namespace

std::optional<std::string_view> Lines::next(bool keeps_comments) {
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

std::string unquoted(std::string_view cell) {
    if (cell.size() > 1 && cell.starts_with('\'') && cell.ends_with('\'')) cell.remove_suffix(1);
    std::string title;
    for (size_t i = cell.starts_with('\'') ? 1 : 0; i < cell.size(); ++i) {
        title += cell[i];
        if (cell.substr(i).starts_with("\"\"")) ++i;
    }
    for (const auto& [wide, plain] :
         {std::pair<std::string_view, const char*>("\u00a0", " "), {"（", "("}, {"）", ")"}}) {
        for (size_t at = title.find(wide); at != std::string::npos; at = title.find(wide, at))
            title.replace(at, wide.size(), plain);
    }
    return title;
}

}  // namespace tactus::text
