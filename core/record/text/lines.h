// Walks over a text's lines, and splits one into cells.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus::text {

/// For a table of one column.
inline constexpr char no_separator = '\n';

/// It gives the lines that hold something, whatever their ending.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    std::optional<std::string_view> next(bool keeps_comments = false);

    size_t number() const { return number_; }
    bool was_ended() const { return ended_; }

private:
    std::string_view rest_;
    size_t number_ = 0;
    bool ended_ = true;
};

/// The cells are trimmed, and lose their double quotes.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// A title, without its single quotes and with doubled quotes undone. Its blanks and brackets are plain ones.
std::string unquoted(std::string_view cell);

}  // namespace tactus::text
