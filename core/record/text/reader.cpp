#include <algorithm>
#include <array>
#include <utility>

#include "core/base/input_error.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/text/annotation_table.h"
#include "core/record/text/columns.h"
#include "core/record/text/text_format.h"

namespace tactus {
namespace {

constexpr uintmax_t largest_text_bytes = uintmax_t{1} << 30;

/// A gap is filled with missing samples, so its length is bounded by the memory that takes.
constexpr double most_filled_samples = 5e7;

/// No unit of time but one gives a rate within this range.
constexpr double slowest_usual_hz = 20;
constexpr double fastest_usual_hz = 19999;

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
        throw UnknownRate(ErrorCause::unknown_rate, origin, "its times are too few to give a rate",
                          "name it with --rate");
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
        throw UnknownRate(ErrorCause::unknown_rate, origin, fmt::format("its times give a rate of {:.6g} Hz", rate_hz),
                          "name the right one with --rate");
    }

    double filled = 0;
    places.assign(1, 0);
    for (size_t row = 1; row < times_s.size(); ++row) {
        const double advance = steps_s[row - 1] > longest_usual_s ? std::round(steps_s[row - 1] * rate_hz) : 1;
        filled += (advance - 1) * static_cast<double>(table.columns.size());
        if (filled > most_filled_samples) {
            throw InputError(
                "{}, line {}: the time jumps by {:.6g} s, too far for a gap; the limit is {:g} missing samples", origin,
                table.line_numbers[row], steps_s[row - 1], most_filled_samples);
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

std::vector<double> steps_of(const std::vector<double>& times) {
    std::vector<double> steps;
    for (size_t row = 1; row < std::min<size_t>(times.size(), 5000); ++row) {
        if (!std::isnan(times[row] - times[row - 1])) steps.push_back(times[row] - times[row - 1]);
    }
    return steps;
}

/// A sensor's own clock is steadier than that of the phone which logged it.
std::optional<size_t> steadiest_time(const text::Table& table, const std::vector<text::Column>& columns) {
    std::optional<size_t> best;
    double least = INFINITY;
    for (size_t i = 0; i < columns.size(); ++i) {
        if (columns[i].role != text::Role::time ||
            std::ranges::all_of(table.columns[i], [](double v) { return std::isnan(v); }))
            continue;
        const std::vector<double> steps = steps_of(table.columns[i]);
        const double unevenness =
            steps.empty() || mean(steps) == 0 ? INFINITY : standard_deviation(steps) / std::abs(mean(steps));
        if (!best || unevenness < least) best = i;
        least = std::min(least, unevenness);
    }
    return best;
}

/// Turns a time column into seconds from its first row.
void to_seconds(text::Table& table, size_t index, std::optional<double> tick_s, const std::string& origin) {
    std::vector<double>& times = table.columns[index];
    std::vector<double> steps = steps_of(times);
    if (!tick_s && !steps.empty()) {
        const double step = median(steps) > 0 ? median(steps) : mean(steps);
        for (const auto& [name, length_s] :
             {std::pair("milliseconds", 1e-3), {"microseconds", 1e-6}, {"nanoseconds", 1e-9}}) {
            const double rate_hz = 1 / (step * length_s);
            if (rate_hz < slowest_usual_hz || rate_hz > fastest_usual_hz) continue;
            tick_s = length_s;
            table.warnings.push_back(fmt::format(
                "{}: its times have no unit, and are taken for {}; if that is wrong, give --rate", origin, name));
        }
    }

    // Midnight sets a time of day back, and an Arduino's micros() wraps after 71 minutes.
    const double wrap = table.holds_clock[index] ? 86400 : 4294967296;
    double origin_ticks = times[0];
    double before = times[0];
    for (double& time : times) {
        if (const double back = std::exchange(before, time) - time; back > 0.9 * wrap && back < wrap + 1)
            origin_ticks -= wrap;
        time = (time - origin_ticks) * tick_s.value_or(1);
    }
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

    std::vector<text::Column> columns;
    columns.reserve(table.columns.size());
    for (size_t i = 0; i < table.columns.size(); ++i) columns.push_back(text::describe_column(table, i));

    std::optional<double> rate_hz = options.rate_hz ? options.rate_hz : table.preamble.rate_hz;
    std::vector<int64_t> places;
    std::shared_ptr<Curve> times;
    if (const std::optional<size_t> time = steadiest_time(table, columns); time && !options.rate_hz) {
        // A logger that names its rate may stamp its rows in bursts, as they arrive.
        const std::vector<double> steps = steps_of(table.columns[*time]);
        const bool is_steady =
            !steps.empty() && std::abs(median(steps) / mean(steps) - 1) < 0.3 && std::ranges::min(steps) > 0;
        if (!rate_hz || (is_steady && table.preamble.unit.empty())) {
            to_seconds(table, *time, columns[*time].tick_s, origin);
            const double timed_hz = place_rows(table.columns[*time], table, origin, places);
            if (!rate_hz || std::abs(timed_hz / *rate_hz - 1) > 0.01) rate_hz = timed_hz;
            if (options.keeps_uneven_times) times = uneven_times(table.columns[*time], places, *rate_hz);
        }
    }
    std::vector<Channel> channels;
    std::vector<std::vector<double>> values;
    for (size_t i = 0; i < columns.size(); ++i) {
        if (columns[i].role != text::Role::signal) continue;
        channels.push_back(columns[i].channel);
        values.push_back(std::move(table.columns[i]));
    }
    if (channels.empty()) throw InputError("{}: it has no column of samples", origin);
    if (!rate_hz)
        throw UnknownRate(ErrorCause::unknown_rate, origin, "it has no time column to give its rate",
                          "name it with --rate");
    for (size_t i = 0; i < channels.size(); ++i) {
        channels[i].rate_hz = *rate_hz;
        if (!places.empty() && places.back() >= std::ssize(places)) values[i] = spread(values[i], places);
    }
    auto record =
        std::make_unique<MemoryRecord>(origin, std::move(channels), std::move(values), std::move(table.warnings));
    record->set_files({path, annotation_table_of(path)});
    record->set_times(times);
    record->set_patient(table.preamble.patient);
    return record;
}

}  // namespace tactus
