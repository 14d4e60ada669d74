#include "core/record/text/thousands.h"

#include <algorithm>
#include <cmath>

namespace tactus::text {

void ThousandsMarks::see(size_t column, size_t row, std::string_view cell) {
    constexpr size_t group = 3;
    if (column >= columns_.size()) columns_.resize(column + 1);
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    const auto* first = std::ranges::find_if(cell, is_digit);
    const auto* mark = std::find_if_not(first, cell.end(), is_digit);
    if (mark == cell.end()) {
        columns_[column].has_hundreds |= mark - first == group;
        return;
    }
    const size_t which = marks.find(*mark);
    const auto* end = std::find_if_not(mark + 1, cell.end(), is_digit);
    if (which == std::string_view::npos || (end != cell.end() && marks.find(*end) != std::string_view::npos)) return;
    if (*first == '0' || mark - first > ptrdiff_t{group} || end != cell.end() || end - mark != group + 1) {
        is_decimal_mark_[which] = true;
    } else if (!is_decimal_mark_[which]) {
        std::vector<bool>& rows = columns_[column].doubtful_rows[which];
        rows.resize(row);
        rows.push_back(true);
    }
}

bool ThousandsMarks::mend(std::vector<std::vector<double>>& columns) const {
    bool has_changed = false;
    for (size_t column = 0; column < columns_.size(); ++column) {
        for (size_t which = 0; which < marks.size(); ++which) {
            if (is_decimal_mark_[which] || !(is_decimal_mark_[1 - which] || columns_[column].has_hundreds)) continue;
            const std::vector<bool>& rows = columns_[column].doubtful_rows[which];
            for (size_t row = 0; row < rows.size(); ++row) {
                if (rows[row]) columns[column][row] = std::round(1000 * columns[column][row]);
            }
            has_changed |= !rows.empty();
        }
    }
    return has_changed;
}

}  // namespace tactus::text
