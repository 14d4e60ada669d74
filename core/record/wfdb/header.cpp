#include "core/record/wfdb/header.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/record.h"

namespace tactus::wfdb {
namespace {

constexpr double default_rate_hz = 250;
constexpr double default_counts_per_mv = 200;

/// One line of a header, with what it takes to blame it.
struct Line {
    std::string place;
    std::string_view text;
    std::vector<std::string_view> words = split_words(text);

    double number(std::string_view word, std::string_view meaning, double low, double high) const {
        const auto value = parse_number(word);
        if (!value) throw InputError("{}: the {} is '{}', not a number", place, meaning, excerpt(word));
        if (*value < low || *value > high) {
            throw InputError("{}: the {} is {}, outside {} to {}", place, meaning, *value, low, high);
        }
        return *value;
    }

    int64_t whole(std::string_view word, std::string_view meaning, double low, double high) const {
        return std::llround(number(word, meaning, low, high));
    }
};

std::string_view before_any(std::string_view text, std::string_view marks) {
    return text.substr(0, text.find_first_of(marks));
}

/// What follows `mark` in `text`, up to any of `ends`; `fallback` if the mark is not there.
std::string_view after(std::string_view text, char mark, std::string_view ends, std::string_view fallback) {
    const size_t at = text.find(mark);
    return at == std::string_view::npos ? fallback : before_any(text.substr(at + 1), ends);
}

/// FILE FORMAT[xSAMPLES][:SKEW][+OFFSET] GAIN[(BASELINE)][/UNIT] BITS ZERO FIRST CHECKSUM BLOCK DESCRIPTION
SignalSpec parse_signal(const Line& line, size_t index, double frame_rate_hz) {
    const auto& words = line.words;
    if (words.size() < 2) throw InputError("{}: a signal needs a file name and a format", line.place);
    SignalSpec signal{.file = std::string(words[0])};
    signal.format = static_cast<int>(line.whole(before_any(words[1], "x:+"), "signal format", 0, 999));
    signal.samples_per_frame = line.whole(after(words[1], 'x', ":+", "1"), "number of samples a frame", 1, 4096);
    signal.skew_frames = line.whole(after(words[1], ':', "x+", "0"), "skew", 0, 1e9);
    signal.byte_offset = line.whole(after(words[1], '+', "x:", "0"), "byte offset", 0, 1e12);

    const std::string_view gain = words.size() > 2 ? words[2] : "0";
    const std::string_view adc_zero = words.size() > 4 ? words[4] : "0";
    Channel& channel = signal.channel;
    channel.rate_hz = frame_rate_hz * static_cast<double>(signal.samples_per_frame);
    channel.counts_per_unit = line.number(before_any(gain, "(/"), "gain", -1e30, 1e30);
    // WFDB calls a gain of 0 uncalibrated, and has its readers assume 200 all the same.
    if (channel.counts_per_unit == 0) channel.counts_per_unit = default_counts_per_mv;
    channel.zero_count = line.number(after(before_any(gain, "/"), '(', ")", adc_zero), "baseline", -1e15, 1e15);
    signal.first_count = line.whole(words.size() > 5 ? words[5] : adc_zero, "first value", -1e15, 1e15);
    signal.has_zero_checksum = words.size() > 6 && words[6] == "0";
    channel.unit = after(gain, '/', "", "mV");
    channel.name = words.size() > 8 ? std::string(trimmed(line.text.substr(words[8].data() - line.text.data())))
                                    : fmt::format("signal {}", index);
    return signal;
}

std::vector<Line> content_lines(std::string_view text, const std::filesystem::path& path, std::string& comments) {
    std::vector<Line> lines;
    const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
    for (size_t number = 1; !text.empty(); ++number) {
        const size_t length = std::min(text.find(line_end), text.size());
        const std::string_view line = trimmed(text.substr(0, length));
        if (!line.empty() && line[0] != '#') lines.push_back({fmt::format("{}, line {}", path.string(), number), line});
        if (line.size() > 1 && line[0] == '#')
            comments.append(comments.empty() ? "" : "\n").append(trimmed(line.substr(1)));
        text.remove_prefix(std::min(length + 1, text.size()));
    }
    return lines;
}

}  // namespace

Header read_header(const std::filesystem::path& path) {
    const std::string text = to_utf8(read_whole_file(path, 1 << 20));
    Header header{.frame_rate_hz = default_rate_hz};
    const std::vector<Line> lines = content_lines(text, path, header.comments);
    if (lines.empty() || lines[0].words.size() < 2 || !parse_number(lines[0].words[1])) {
        throw InputError("{}: not a WFDB header, whose first line gives a name and a number of signals", path.string());
    }
    const Line& first = lines[0];
    const std::string_view segments = after(first.words[0], '/', "", "");
    const size_t count = segments.empty() ? first.whole(first.words[1], "number of signals", 0, most_channels)
                                          : first.whole(segments, "number of segments", 1, 1e5);
    if (first.words.size() > 2) {
        header.frame_rate_hz =
            first.number(before_any(first.words[2], "/("), "rate", lowest_record_rate_hz, highest_record_rate_hz);
    }
    if (first.words.size() > 3) header.frames = first.whole(first.words[3], "number of samples", 0, most_samples);
    if (first.words.size() > 4) {
        header.start = parse_start_time(first.words[4], first.words.size() > 5 ? first.words[5] : "");
        if (!header.start) header.warnings.push_back(fmt::format("{}: its start is no date and time", first.place));
    }
    if (lines.size() <= count) {
        throw InputError("{}: cut short: it describes {} of its {} {}", path.string(), lines.size() - 1, count,
                         segments.empty() ? "signals" : "segments");
    }
    for (const Line& line : std::span(lines).subspan(1, count)) {
        if (segments.empty()) {
            header.signals.push_back(parse_signal(line, header.signals.size(), header.frame_rate_hz));
        } else {
            header.segments.push_back(
                {std::string(line.words[0]),
                 line.whole(line.words.size() > 1 ? line.words[1] : "", "number of samples", 0, most_samples)});
        }
    }
    return header;
}

RecordInfo describe_record(const std::filesystem::path& path, const Header& header) {
    RecordInfo info{.origin = path.string(),
                    .warnings = header.warnings,
                    .patient = header.comments,
                    .start = header.start,
                    .files = {path}};
    read_details(header.comments, info.details);
    for (const SignalSpec& signal : header.signals) info.files.push_back(path.parent_path() / signal.file);
    for (const char* annotator : annotators) info.files.push_back(companion_of(path, annotator));
    return info;
}

}  // namespace tactus::wfdb
