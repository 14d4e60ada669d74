#include "device/protocol/text/line.h"

#include <algorithm>
#include <cctype>

#include "core/base/text.h"
#include "core/signal/channel.h"
#include "device/protocol/text/header.h"

namespace tactus {
namespace {

/// Past this a count is not a measurement, and would overflow the filters.
constexpr double largest_count = 1e12;

bool is_word(std::string_view text) {
    return !text.empty() && std::isalpha(static_cast<unsigned char>(text[0]));
}

std::optional<double> parse_value(std::string_view field) {
    // The last three are what Arduino's print() makes of a float that it cannot show.
    const std::string word = lowercase(field);
    if (word == "!" || word == "nan" || word == "inf" || word == "ovf") return missing_sample;
    const std::optional<double> value = parse_number(field);
    return value && std::abs(*value) <= largest_count ? value : std::nullopt;
}

TextLine words_of(std::string_view line) {
    return {.kind = TextLine::Kind::words, .labels = column_names_in(line)};
}

}  // namespace

TextLine parse_text_line(std::string_view line) {
    if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    while (line.starts_with('\0')) line.remove_prefix(1);
    line = trimmed(line);
    if (line.empty()) return {};
    if (line == "!") return {TextLine::Kind::lead_off};
    if (line.starts_with('#')) return {TextLine::Kind::words};

    std::string text(line);
    if (text.find(';') != std::string::npos) std::ranges::replace(text, ',', '.');
    TextLine samples{TextLine::Kind::samples};
    for (std::string_view field : split_words(text, " \t,;")) {
        if (const size_t colon = field.find_first_of(":="); colon != std::string_view::npos) {
            samples.labels.push_back(to_utf8(std::string(field.substr(0, colon))));
            field.remove_prefix(colon + 1);
            if (field.empty()) continue;
        }
        const std::optional<double> value = parse_value(field);
        if (!value) {
            const bool printable = std::ranges::none_of(line, [](char c) { return c >= 0 && c < ' ' && c != '\t'; });
            const bool wordy =
                line.size() > 1 && is_word(line.substr(line.starts_with('"') ? 1 : 0)) && samples.values.empty();
            return printable && wordy ? words_of(line) : TextLine{TextLine::Kind::damaged};
        }
        samples.values.push_back(*value);
    }
    if (samples.values.empty()) return words_of(line);
    if (!samples.labels.empty() && samples.labels.size() != samples.values.size()) samples.labels.clear();
    return samples;
}

}  // namespace tactus
