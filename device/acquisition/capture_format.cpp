#include "device/acquisition/capture_format.h"

#include <QByteArray>

#include <fmt/core.h>

#include <array>

#include "core/base/text.h"

namespace tactus::capture {
namespace {

enum class Rest : uint8_t { none, hex, words };

struct LineKind {
    std::string_view word;
    bool has_number;
    Rest rest;
};

/// In the order of LinkEvent::Kind. Ticks are not kept.
constexpr std::array<LineKind, 7> line_kinds{{{"opened", false, Rest::none},
                                              {"received", true, Rest::hex},
                                              {"sent", false, Rest::hex},
                                              {"baud", true, Rest::none},
                                              {"found", true, Rest::words},
                                              {"battery", true, Rest::none},
                                              {"closed", false, Rest::words}}};

/// Three years; and more than any baud rate.
constexpr double longest_s = 1e8;
constexpr double largest_number = 1e9;

std::string on_one_line(std::string text) {
    std::ranges::replace_if(
        text, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
    return text;
}

std::string_view take_word(std::string_view& line) {
    line = trimmed(line);
    const std::string_view word = line.substr(0, line.find_first_of(" \t"));
    line = trimmed(line.substr(word.size()));
    return word;
}

std::optional<double> take_number(std::string_view& line, double highest) {
    const std::optional<double> number = parse_number(take_word(line));
    return number && *number >= 0 && *number <= highest ? number : std::nullopt;
}

}  // namespace

std::string header_for(const SourceSpec& source) {
    return fmt::format("{} {}\nsource {}\n", title, version, on_one_line(source.text()));
}

std::string line_of(const LinkEvent& event, double started_s) {
    const LineKind& kind = line_kinds.at(static_cast<size_t>(event.kind));
    std::string line = fmt::format("{:.6f} {}", event.time_s - started_s, kind.word);
    if (kind.has_number) line += fmt::format(" {}", event.number);
    if (kind.rest == Rest::hex) line += ' ' + QByteArray::fromStdString(event.text).toHex().toStdString();
    if (kind.rest == Rest::words) line += ' ' + on_one_line(event.text);
    return line + '\n';
}

std::optional<LinkEvent> parse_line(std::string_view line) {
    const std::optional<double> time_s = take_number(line, longest_s);
    const auto* kind = std::ranges::find(line_kinds, lowercase(take_word(line)), &LineKind::word);
    if (!time_s || kind == line_kinds.end()) return std::nullopt;
    const std::optional<double> number = kind->has_number ? take_number(line, largest_number) : 0;
    if (!number) return std::nullopt;
    LinkEvent event{static_cast<LinkEvent::Kind>(kind - line_kinds.begin()), *time_s, static_cast<size_t>(*number),
                    std::string(line)};
    if (kind->rest != Rest::hex) return event;
    if (line.size() % 2 != 0 || line.find_first_not_of("0123456789abcdefABCDEF") != std::string_view::npos)
        return std::nullopt;
    event.text = QByteArray::fromHex(QByteArray::fromStdString(event.text)).toStdString();
    return event;
}

}  // namespace tactus::capture
