#include "core/record/text/preamble.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "core/record/record.h"
#include "core/record/text/cell.h"
#include "core/record/text/date.h"
#include "core/record/text/lines.h"
#include "core/record/text/titles.h"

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
    static constexpr std::array keys{"sample rate",
                                     "sampling rate",
                                     "samplerate",
                                     "sample_rate",
                                     "sampling_rate",
                                     "samplingrate",
                                     "sampling freq",
                                     "sample freq",
                                     "abtastrate",
                                     "fs=",
                                     "fs =",
                                     "fs:",
                                     "frequency:",
                                     "frequency=",
                                     "sampling_freq",
                                     "srate",
                                     "samples per second",
                                     "d'échantillonnage",
                                     "de muestreo",
                                     "de amostragem"};
    const std::string lower = lowercase(line);
    for (const std::string_view key : keys) {
        const size_t at = lower.find(key);
        const size_t number = at == std::string::npos ? at : lower.find_first_of(digits, at);
        if (number != std::string::npos && number < at + key.size() + 16) return rate_at(line.substr(number));
    }
    return std::nullopt;
}

/// An interval such as 0.00277778 s was rounded, and means 360 Hz.
double rate_of_interval(double interval_s) {
    constexpr double rounding = 1e-5;
    const double rate_hz = 1 / interval_s;
    return std::abs(std::round(rate_hz) / rate_hz - 1) < rounding ? std::round(rate_hz) : rate_hz;
}

/// `Interval= 0.0025 s`, `sampling period: 4 ms`, or `2 msec/sample`.
std::optional<double> rate_of_named_interval(std::string_view line) {
    static constexpr std::array keys{
        "interval=", "sample interval", "sampling interval", "sample period", "sampling period", "delta t", "dt="};
    const std::string lower = lowercase(bare(line));
    std::optional<double> interval_s = seconds_in(std::string_view(lower).substr(0, lower.find("/sample")));
    if (lower.find("/sample") == std::string::npos) {
        const bool is_named = std::ranges::any_of(keys, [&](const char* key) { return lower.starts_with(key); });
        interval_s =
            is_named
                ? seconds_in(bare(std::string_view(lower).substr(std::min(lower.find_first_of(digits), lower.size()))))
                : std::nullopt;
    }
    if (!(interval_s >= 1 / highest_record_rate_hz && interval_s <= 1 / lowest_record_rate_hz)) return std::nullopt;
    return rate_of_interval(*interval_s);
}

/// A line such as `Name: value` or `Name=<tab>value`. The name is in lower case.
std::pair<std::string, std::string_view> setting_in(std::string_view line) {
    line = bare(line);
    const size_t mark = std::min(line.find_first_of("=:"), line.size());
    return {lowercase(trimmed(line.substr(line.starts_with("- ") && mark >= 2 ? 2 : 0,
                                          mark - (line.starts_with("- ") && mark >= 2 ? 2 : 0)))),
            bare(line.substr(std::min(line.find_first_not_of("=:", mark), line.size())))};
}

/// The values after a setting's name, with whatever separator follows that.
std::vector<std::string_view> values_in(std::string_view line) {
    std::vector<std::string_view> cells;
    const size_t mark = line.find_first_of("\t,;|");
    if (mark == std::string_view::npos) return {setting_in(line).second};
    split_cells(line.substr(mark + 1), line[mark], cells);
    return cells;
}

std::string with_unit(std::string_view name, std::string_view unit) {
    return std::string(name) + (unit.empty() || name.empty() ? "" : " [" + std::string(unit) + "]");
}

/// LabChart gives a channel's unit in its range, unless the user has converted it to another.
std::vector<std::string> lab_chart_titles(std::span<const std::string_view> lines) {
    std::vector<std::string_view> names;
    std::vector<std::string_view> units;
    for (const std::string_view line : lines) {
        const std::string key = setting_in(line).first;
        if (key == "channeltitle") names = values_in(line);
        if (key != "range" && key != "unitname") continue;
        const std::vector<std::string_view> values = values_in(line);
        units.resize(std::max(units.size(), values.size()));
        for (size_t i = 0; i < values.size(); ++i) {
            if (values[i] != "*") units[i] = key == "range" ? values[i].substr(values[i].rfind(' ') + 1) : values[i];
        }
    }
    while (!names.empty() && names.back().empty()) names.pop_back();
    std::vector<std::string> titles;
    for (size_t i = 0; i < names.size(); ++i) titles.push_back(with_unit(names[i], i < units.size() ? units[i] : ""));
    return titles;
}

/// AcqKnowledge writes `2 channels`, and then a line with each one's name and a line with its unit.
std::vector<std::string> acq_knowledge_titles(std::span<const std::string_view> lines) {
    for (size_t at = 0; at < lines.size(); ++at) {
        const std::vector<std::string_view> words = split_words(bare(lines[at]));
        const double count =
            words.size() == 2 && lowercase(words[1]).starts_with("channel") ? parse_number(words[0]).value_or(0) : 0;
        if (count < 1 || 2 * count >= static_cast<double>(lines.size() - at)) continue;
        std::vector<std::string> titles;
        for (size_t i = 0; i < static_cast<size_t>(count); ++i)
            titles.push_back(with_unit(bare(lines[at + 1 + 2 * i]), bare(lines[at + 2 + 2 * i])));
        return titles;
    }
    return {};
}

/// PhysioZoo lists its channels after `Channels:`, each with a name and a unit.
std::vector<std::string> listed_titles(std::span<const std::string_view> lines) {
    std::vector<std::string> titles;
    bool is_in_list = false;
    for (const std::string_view line : lines) {
        const auto [key, value] = setting_in(line);
        is_in_list |= key == "channels" && value.empty();
        if (is_in_list && key == "name") titles.emplace_back(value);
        if (is_in_list && key == "unit" && !titles.empty()) titles.back() = with_unit(titles.back(), value);
    }
    return titles;
}

void take_setting(std::string_view line, Preamble& preamble) {
    const auto [key, value] = setting_in(line);
    if (key == "labels") {
        for (const std::string_view label : split_words(value)) preamble.titles.emplace_back(label);
    }
    if (key == "exceldatetime") preamble.start = parse_moment(values_in(line).back());
    if (key == "recording on" || key == "start time" || key == "start" || key == "date")
        preamble.start = parse_moment(value);
    if (key == "timeformat") preamble.tick_s = 1;
    if (key == "patient" || key == "subject") preamble.patient = value;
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
    Preamble watch{rate_at(rate), {"I"}, std::string(value_of(lines.back())), std::string(value_of(lines[0])), true};
    for (const std::string_view line : lines) {
        if (!watch.start) watch.start = parse_moment(value_of(line));
    }
    return watch;
}

}  // namespace

Preamble read_preamble(std::span<const std::string_view> lines) {
    if (std::optional<Preamble> watch = watch_export(lines)) return *watch;
    Preamble preamble;
    for (const std::string_view line : lines) {
        if (!preamble.rate_hz) preamble.rate_hz = named_rate(line);
        if (!preamble.rate_hz) preamble.rate_hz = rate_of_named_interval(line);
        const std::string lower = lowercase(bare(line));
        if (lower.starts_with("{")) preamble.titles = open_signals_titles(line);
        if (lower.starts_with("openbci")) preamble.unit = "uV";
        preamble.mentions_intervals |= is_interval_title(line) || lower.find("kubios") != std::string::npos;
        take_setting(line, preamble);
    }
    preamble.signal_titles = acq_knowledge_titles(lines);
    preamble.may_count_samples = !preamble.signal_titles.empty();
    if (preamble.signal_titles.empty()) preamble.signal_titles = lab_chart_titles(lines);
    if (preamble.signal_titles.empty()) preamble.signal_titles = listed_titles(lines);
    return preamble;
}

std::optional<StartTime> parse_moment(std::string_view text) {
    const std::optional<double> utc_s = parse_clock(text);
    if (!utc_s) return std::nullopt;
    StartTime start{*utc_s + zone_after_clock_s(text)};
    if (start.second_of_day < 0 || start.second_of_day >= 86400) return std::nullopt;
    const std::optional<SpeltDate> date = parse_date(date_before_clock(text));
    const std::optional<Days> days = date ? days_of({&*date, 1}) : std::nullopt;
    if (days && !days->order_is_guess) start.day = days->since_1970[0];
    return start;
}

}  // namespace tactus::text
