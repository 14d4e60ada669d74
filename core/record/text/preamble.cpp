#include "core/record/text/preamble.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "core/record/record.h"
#include "core/record/text/cell.h"

namespace tactus::text {
namespace {

constexpr std::string_view digits = "0123456789";

std::string_view bare(std::string_view text) {
    const size_t first = text.find_first_not_of(" \t\"#%,;");
    return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(" \t\",;") - first + 1);
}

/// The rest of a line after its first separator.
std::string_view value_of(std::string_view line) {
    const size_t mark = line.find_first_of(",;\t");
    return mark == std::string_view::npos ? "" : bare(line.substr(mark + 1));
}

std::optional<double> rate_at(std::string_view text) {
    const std::string_view number = text.substr(0, text.find_first_not_of("0123456789.,"));
    std::optional<double> rate_hz = parse_cell(number.substr(0, number.find_last_of(digits) + 1));
    if (rate_hz && lowercase(trimmed(text.substr(number.size()))).starts_with("khz")) *rate_hz *= 1000;
    return rate_hz >= lowest_record_rate_hz && rate_hz <= highest_record_rate_hz ? rate_hz : std::nullopt;
}

std::optional<double> named_rate(std::string_view line) {
    static constexpr std::array keys{"sample rate",   "sampling rate", "samplerate",    "sample_rate",
                                     "sampling_rate", "samplingrate",  "sampling freq", "sample freq",
                                     "abtastrate",    "fs=",           "fs =",          "fs:"};
    const std::string lower = lowercase(line);
    for (const std::string_view key : keys) {
        const size_t at = lower.find(key);
        const size_t number = at == std::string::npos ? at : lower.find_first_of(digits, at);
        if (number != std::string::npos && number < at + key.size() + 16) return rate_at(line.substr(number));
    }
    return std::nullopt;
}

/// The strings of a list in OpenSignals' line of JSON, for each device in turn.
std::vector<std::vector<std::string>> json_lists(std::string_view line, std::string_view key) {
    std::vector<std::vector<std::string>> lists;
    for (size_t at = line.find(key); at != std::string_view::npos; at = line.find(key, at + 1)) {
        const size_t open = line.find('[', at);
        if (open == std::string_view::npos) break;
        auto& list = lists.emplace_back();
        for (const std::string_view item : split_words(line.substr(open + 1, line.find(']', open) - open - 1), ","))
            list.emplace_back(bare(item));
    }
    return lists;
}

/// A device's last columns are its sensors, and the others its counter and switches.
std::vector<std::string> open_signals_titles(std::string_view line) {
    const auto columns = json_lists(line, "\"column\"");
    const auto sensors = json_lists(line, "\"sensor\"");
    std::vector<std::string> titles;
    for (size_t device = 0; device < std::min(columns.size(), sensors.size()); ++device) {
        if (sensors[device].size() > columns[device].size()) return {};
        titles.resize(titles.size() + columns[device].size() - sensors[device].size(), "nSeq");
        titles.insert(titles.end(), sensors[device].begin(), sensors[device].end());
    }
    return titles;
}

/// Its keys are in the owner's language, but their order is fixed: the name first, and the rate, lead and unit last.
std::optional<Preamble> watch_export(std::span<const std::string_view> lines) {
    if (lines.size() < 4 || !millivolts_per_unit({.unit = std::string(value_of(lines.back()))})) return std::nullopt;
    const std::string_view rate = value_of(lines[lines.size() - 3]);
    const std::vector<std::string_view> lead = split_words(value_of(lines[lines.size() - 2]));
    if (!rate_at(rate) || lead.empty() || digits.find(rate.back()) != std::string_view::npos) return std::nullopt;
    return Preamble{rate_at(rate), {"I"}, std::string(value_of(lines.back())), std::string(value_of(lines[0])), true};
}

}  // namespace

Preamble read_preamble(std::span<const std::string_view> lines) {
    if (std::optional<Preamble> watch = watch_export(lines)) return *watch;
    Preamble preamble;
    for (const std::string_view line : lines) {
        if (!preamble.rate_hz) preamble.rate_hz = named_rate(line);
        const std::string lower = lowercase(bare(line));
        if (lower.starts_with("{")) preamble.titles = open_signals_titles(line);
        if (lower.starts_with("openbci")) preamble.unit = "uV";
        if (lower.starts_with("labels:=")) {
            for (const std::string_view label : split_words(bare(line).substr(8))) preamble.titles.emplace_back(label);
        }
    }
    return preamble;
}

}  // namespace tactus::text
