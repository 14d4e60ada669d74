#include <algorithm>
#include <array>

#include "core/record/files.h"
#include "core/record/text/table.h"
#include "core/record/text/text_format.h"
#include "core/signal/input_error.h"
#include "core/signal/statistics.h"
#include "core/signal/text.h"

namespace tactus {
namespace {

constexpr uintmax_t largest_text_bytes = uintmax_t{1} << 30;

/// A gap is filled with missing samples, so its length is bounded by the memory that takes.
constexpr double most_filled_samples = 5e7;

/// `II [mV]`, `II (mV)` and `II_mV` are all lead II in millivolts.
Channel channel_titled(std::string_view title) {
    const size_t open = title.find_last_of("[(");
    if (open != std::string_view::npos && open > 0 && (title.ends_with(']') || title.ends_with(')'))) {
        const std::string_view unit = trimmed(title.substr(open + 1, title.size() - open - 2));
        if (!unit.empty()) return {std::string(trimmed(title.substr(0, open))), std::string(unit)};
    }
    if (const size_t mark = title.rfind('_'); mark != std::string_view::npos) {
        Channel suffixed{std::string(title.substr(0, mark)), std::string(title.substr(mark + 1))};
        if (millivolts_per_unit(suffixed)) return suffixed;
    }
    return {std::string(title)};
}

/// The length of a time column's unit, or nothing if the title is not that of a time column.
std::optional<double> seconds_per_tick(std::string_view title) {
    const std::string lower = lowercase(title);
    const auto words = split_words(lower, " _-[]()/");
    static constexpr std::array names{"time", "t", "timestamp", "seconds", "sec", "elapsed", "times"};
    if (words.empty() || std::ranges::count(names, words[0]) == 0) return std::nullopt;
    if (words.back() == "ms" || words.back() == "msec" || words.back() == "milliseconds") return 1e-3;
    if (words.back() == "us" || words.back() == "µs" || words.back() == "microseconds") return 1e-6;
    if (words.back() == "ns") return 1e-9;
    return 1;
}

/// The shortest decimal within the error that rounded times leave in a rate.
double simplest_rate(double rate_hz, double tolerance_hz) {
    for (int decimals = 0; decimals < 9; ++decimals) {
        const double rounded = std::round(rate_hz * std::pow(10, decimals)) / std::pow(10, decimals);
        if (rounded > 0 && std::abs(rounded - rate_hz) <= tolerance_hz) return rounded;
    }
    return rate_hz;
}

/// The rate that the times show, and each row's sample number: rows that are left out become a gap.
double place_rows(const std::vector<double>& times_s, const text::Table& table, const std::string& origin,
                  std::vector<int64_t>& places) {
    std::vector<double> steps_s;
    for (size_t row = 0; row < times_s.size(); ++row) {
        if (std::isnan(times_s[row]))
            throw InputError("{}, line {}: the time is missing", origin, table.line_numbers[row]);
        if (row == 0) continue;
        steps_s.push_back(times_s[row] - times_s[row - 1]);
        if (steps_s.back() < 0)
            throw InputError("{}, line {}: the time runs backwards", origin, table.line_numbers[row]);
    }
    if (steps_s.empty() || times_s.back() == times_s.front()) {
        throw InputError("{}: its times are too few to give a rate; name it with --rate", origin);
    }
    std::vector<double> sorted = steps_s;
    std::erase(sorted, 0.0);
    const double longest_usual_s = 2.5 * median(sorted);
    std::erase_if(sorted = steps_s, [&](double step_s) { return step_s > longest_usual_s; });
    const double step_s = mean(sorted);
    const double rounding_s = std::ranges::max(sorted) - std::ranges::min(sorted);
    const double span_s = step_s * static_cast<double>(sorted.size());
    const double rate_hz = simplest_rate(1 / step_s, (std::min(rounding_s / span_s, 1e-3) + 1e-9) / step_s);
    if (rate_hz < lowest_record_rate_hz || rate_hz > highest_record_rate_hz) {
        throw InputError("{}: its times give a rate of {:.6g} Hz; name the right one with --rate", origin, rate_hz);
    }

    double filled = 0;
    places.assign(1, 0);
    for (size_t row = 1; row < times_s.size(); ++row) {
        const double advance = steps_s[row - 1] > longest_usual_s ? std::round(steps_s[row - 1] * rate_hz) : 1;
        filled += (advance - 1) * static_cast<double>(table.columns.size());
        if (filled > most_filled_samples) {
            throw InputError("{}, line {}: the time jumps by {:.6g} s, too far for a gap", origin,
                             table.line_numbers[row], steps_s[row - 1]);
        }
        places.push_back(places.back() + static_cast<int64_t>(advance));
    }
    return rate_hz;
}

/// Null if the times are even, but for being rounded where they were written.
std::shared_ptr<Curve> uneven_times(const std::vector<double>& times_s, const std::vector<int64_t>& places,
                                    double rate_hz) {
    const double step_s = (times_s.back() - times_s[0]) / static_cast<double>(places.back());
    double rounding_s = 1;
    double off_s = 0;
    auto curve = std::make_shared<Curve>(1 / rate_hz);
    for (size_t row = 0; row < times_s.size(); ++row) {
        const Curve::Knot knot{static_cast<double>(places[row]), times_s[row] - times_s[0]};
        while (rounding_s > 2e-6 * step_s &&
               std::abs(std::remainder(knot.y, rounding_s)) > 0.01 * std::min(rounding_s, step_s))
            rounding_s /= 10;
        off_s = std::max(off_s, std::abs(knot.y - knot.x * step_s));
        curve->add(knot);
    }
    return off_s > 1.01 * rounding_s + 1e-4 * step_s ? curve : nullptr;
}

std::vector<double> spread(const std::vector<double>& column, const std::vector<int64_t>& places) {
    std::vector<double> values(places.back() + 1, missing_sample);
    for (size_t row = 0; row < column.size(); ++row) values[places[row]] = column[row];
    return values;
}

}  // namespace

Match match_text(std::string_view opening_bytes, std::string_view /*extension*/) {
    const bool binary = std::ranges::any_of(to_utf8(std::string(opening_bytes)), [](unsigned char byte) {
        return byte < 0x20 && byte != '\t' && byte != '\n' && byte != '\r' && byte != 0x1A;
    });
    return binary ? Match::no : Match::maybe;
}

std::unique_ptr<Record> open_text(const std::filesystem::path& path, const OpenOptions& options) {
    const std::string origin = path.string();
    text::Table table = text::parse_table(to_utf8(read_whole_file(path, largest_text_bytes)), origin);

    std::optional<double> rate_hz = options.rate_hz;
    std::vector<int64_t> places;
    std::shared_ptr<Curve> times;
    std::vector<Channel> channels;
    std::vector<std::vector<double>> values;
    for (size_t i = 0; i < table.columns.size(); ++i) {
        const std::string title = table.titles.empty() ? "" : table.titles[i];
        const auto tick_s = seconds_per_tick(title);
        if (!tick_s) {
            channels.push_back(channel_titled(title.empty() ? fmt::format("column {}", i + 1) : title));
            values.push_back(std::move(table.columns[i]));
        } else if (!rate_hz) {
            for (double& time : table.columns[i]) time *= *tick_s;
            rate_hz = place_rows(table.columns[i], table, origin, places);
            if (options.keeps_uneven_times) times = uneven_times(table.columns[i], places, *rate_hz);
        }
    }
    if (channels.empty()) throw InputError("{}: it has no column of samples", origin);
    if (!rate_hz) throw InputError("{}: it has no time column to give its rate; name it with --rate", origin);
    for (size_t i = 0; i < channels.size(); ++i) {
        channels[i].rate_hz = *rate_hz;
        if (!places.empty() && places.back() >= std::ssize(places)) values[i] = spread(values[i], places);
    }
    auto record =
        std::make_unique<MemoryRecord>(origin, std::move(channels), std::move(values), std::move(table.warnings));
    record->set_times(times);
    return record;
}

}  // namespace tactus
