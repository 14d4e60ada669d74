// Parses one line from a board that prints text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tactus {

/// One line as an Arduino prints it: `512`, `512,498`, `I:512 II:498`, a header, or `!` for lead off.
struct TextLine {
    enum class Kind { blank, lead_off, samples, words, damaged };

    Kind kind = Kind::blank;
    std::vector<double> values;
    std::vector<std::string> labels;
};

TextLine parse_text_line(std::string_view line);

}  // namespace tactus
