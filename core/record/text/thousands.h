// Tells whether `1,234` and `1.234` in a table are a thousand and more, or one and a bit.
#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace tactus::text {

/// Such a cell is first read as a decimal. Only all the cells together can say otherwise.
class ThousandsMarks {
public:
    /// Each cell that is a number, and no time of day.
    void see(size_t column, size_t row, std::string_view cell);

    /// Returns whether it has changed any value.
    bool mend(std::vector<std::vector<double>>& columns) const;

private:
    static constexpr std::string_view marks = ".,";

    struct Column {
        std::array<std::vector<bool>, marks.size()> doubtful_rows;
        bool has_hundreds = false;  ///< whole numbers of three digits
    };

    std::array<bool, marks.size()> is_decimal_mark_{};
    std::vector<Column> columns_;
};

}  // namespace tactus::text
