#include "core/record/details.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/record/record.h"

namespace tactus {

std::string detail_line(std::string_view key, std::string_view value) {
    return fmt::format("<{}>: {}", key, value);
}

void read_details(std::string_view text, Details& details) {
    for (const std::string_view line : split_words(text, "\n")) {
        for (const std::string_view key : detail_keys) {
            const std::string start = detail_line(key, "");
            if (line.starts_with(start) && line.find(">:", start.size()) == std::string_view::npos)
                details[std::string(key)] = trimmed(line.substr(start.size()));
        }
    }
}

std::string patient_in(std::span<const Note> notes) {
    std::string text;
    std::string_view current;
    for (const Note& note : notes) {
        if (note.kind != "patient" || note.text == current) continue;
        current = note.text;
        const auto second = static_cast<int64_t>(std::min(note.time_s, 1e9));
        if (text.empty() || note.time_s <= 0) {
            text = current;
        } else {
            text += fmt::format("; from {}:{:02}:{:02} {}", second / 3600, second / 60 % 60, second % 60,
                                current.empty() ? "no name" : current);
        }
    }
    return text;
}

}  // namespace tactus
