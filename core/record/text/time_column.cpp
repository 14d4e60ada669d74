#include "core/record/text/time_column.h"

#include <fmt/format.h>

#include <ctime>
#include <utility>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/text/titles.h"

namespace tactus::text {
namespace {

constexpr double day_s = 86400;

/// No unit of time but one gives a rate within this range.
constexpr double slowest_usual_hz = 20;
constexpr double fastest_usual_hz = 19999;

/// Spreadsheets count days from the end of 1899. These are about 1982 and 2064.
constexpr double spreadsheet_days_at_1970 = 25569;
constexpr double earliest_spreadsheet_day = 30000;
constexpr double latest_spreadsheet_day = 60000;

/// Seconds since 1970 from 2001 to 2096. A Polar sensor's clock, which counts from 2000, lies below.
constexpr double earliest_unix_s = 1e9;
constexpr double latest_unix_s = 4e9;

std::vector<double> opening_steps(const std::vector<double>& times) {
    constexpr size_t rows_judged = 5000;
    std::vector<double> steps;
    for (size_t row = 1; row < std::min(times.size(), rows_judged); ++row) {
        if (!std::isnan(times[row] - times[row - 1])) steps.push_back(times[row] - times[row - 1]);
    }
    return steps;
}

/// A sensor's own clock is steadier than that of the phone which logged it.
std::optional<size_t> steadiest_time(const Table& table, const std::vector<Column>& columns) {
    std::optional<size_t> best;
    double least = INFINITY;
    for (size_t i = 0; i < columns.size(); ++i) {
        if (columns[i].role != Role::time ||
            std::ranges::all_of(table.columns[i], [](double v) { return std::isnan(v); }))
            continue;
        const std::vector<double> steps = opening_steps(table.columns[i]);
        const double unevenness =
            steps.empty() || mean(steps) == 0 ? INFINITY : standard_deviation(steps) / std::abs(mean(steps));
        if (!best || unevenness < least) best = i;
        least = std::min(least, unevenness);
    }
    return best;
}

/// Over stretches long enough for bursts and repeats to even out, and many enough for a gap not to count.
double usual_step(const std::vector<double>& times) {
    constexpr size_t stretches = 9;
    const size_t rows = std::max<size_t>((times.size() - 1) / stretches, 1);
    std::vector<double> steps;
    for (size_t row = rows; row < times.size(); row += rows)
        steps.push_back((times[row] - times[row - rows]) / static_cast<double>(rows));
    return steps.empty() ? 0 : median(steps) > 0 ? median(steps) : mean(steps);
}

/// Midnight sets a time of day back, and a counter of 16, 24 or 32 bits wraps: an Arduino's micros() after 71 minutes.
void unwrap(std::vector<double>& times, std::initializer_list<double> wraps) {
    double added = 0;
    double before = times[0];
    for (double& time : times) {
        const double back = before - time;
        for (const double wrap : wraps) {
            if (back > 0.9 * wrap && back < wrap + 1 && before < 1.1 * wrap) added += wrap;
        }
        before = time;
        time += added;
    }
}

/// Returns whether there were dates.
bool add_dates(const Table& table, size_t column, std::vector<double>& times_s, RecordInfo& info) {
    const auto has_dates = [](const DateChanges& changes) { return !changes.rows.empty(); };
    const auto any = std::ranges::find_if(table.dates, has_dates);
    const DateChanges& changes =
        has_dates(table.dates[column]) || any == table.dates.end() ? table.dates[column] : *any;
    const std::optional<Days> days = days_of(changes.dates);
    const double first_s = times_s[0] + table.dates[column].zone_s;

    // Times of day that start at zero count from the start.
    if (!info.start && (days || first_s > 0) && first_s >= 0 && first_s < day_s) info.start = StartTime{first_s};
    if (!days) return false;
    if (info.start && !days->order_is_guess && !info.start->day) info.start->day = days->since_1970[0];
    for (size_t row = 0, change = 0; row < times_s.size(); ++row) {
        while (change + 1 < changes.rows.size() && changes.rows[change + 1] <= row) ++change;
        times_s[row] += day_s * (days->since_1970[change] - days->since_1970[0]);
    }
    return changes.rows.size() > 1;
}

double guess_tick_s(const std::vector<double>& times, std::optional<double> stated_hz, RecordInfo& info) {
    const double step = usual_step(times);
    const auto gives_usual_rate = [&](double tick_s) {
        const double rate_hz = 1 / (step * tick_s);
        return stated_hz ? std::abs(std::log10(rate_hz / *stated_hz)) < 1
                         : rate_hz >= slowest_usual_hz && rate_hz <= fastest_usual_hz;
    };
    const bool may_be_days = times[0] > earliest_spreadsheet_day && times[0] < latest_spreadsheet_day;
    for (const auto& [name, tick_s] : {std::pair("seconds", 1.0),
                                       {"milliseconds", 1e-3},
                                       {"microseconds", 1e-6},
                                       {"nanoseconds", 1e-9},
                                       {"days", day_s}}) {
        if (!gives_usual_rate(tick_s) || (tick_s == day_s && !may_be_days)) continue;
        if (tick_s == 1) return 1;
        info.guesses.push_back({"time-unit", name, "no other unit gives a rate that an ECG could have"});
        info.warnings.push_back(fmt::format(
            "{}: its times have no unit, and are taken for {}; if that is wrong, give --rate", info.origin, name));
        return tick_s;
    }
    return 1;
}

std::optional<StartTime> start_at(double first_s, double tick_s) {
    if (tick_s == day_s) return StartTime{0, 0}.later_by(first_s - spreadsheet_days_at_1970 * day_s);
    if (first_s < earliest_unix_s || first_s > latest_unix_s) return std::nullopt;
    const auto whole_s = static_cast<time_t>(first_s);
    tm here{};
    localtime_r(&whole_s, &here);
    return StartTime{0, 0}.later_by(first_s + static_cast<double>(here.tm_gmtoff));
}

}  // namespace

std::optional<size_t> choose_time_column(const Table& table, std::vector<Column>& columns, const OpenOptions& options,
                                         std::string_view origin) {
    if (options.time_column.empty()) return steadiest_time(table, columns);
    std::optional<size_t> chosen;
    std::vector<std::string> names;
    for (size_t i = 0; i < columns.size(); ++i) {
        names.push_back(column_name(table, i));
        if (!chosen && lowercase(names[i]) == lowercase(options.time_column)) chosen = i;
        if (columns[i].role == Role::time && columns[i].is_guess) columns[i].role = Role::signal;
    }
    const double number = parse_number(options.time_column).value_or(0);
    if (!chosen && number >= 1 && number <= static_cast<double>(columns.size()))
        chosen = static_cast<size_t>(number) - 1;
    if (!chosen && lowercase(options.time_column) == "none") return std::nullopt;
    if (!chosen)
        throw InputError("{}: no column '{}'; it has {}", origin, excerpt(options.time_column),
                         excerpt(fmt::format("{}", fmt::join(names, ", "))));
    if (std::exchange(columns[*chosen].role, Role::time) != Role::time)
        columns[*chosen].tick_s = tick_in_title_s(names[*chosen]);
    columns[*chosen].is_guess = false;
    return chosen;
}

std::vector<double> seconds_of(const Table& table, size_t column, std::optional<double> tick_s, RecordInfo& info) {
    std::vector<double> times = table.columns[column];
    if (std::isnan(times[0])) throw InputError("{}, line {}: the time is missing", info.origin, table.line_numbers[0]);
    for (size_t row = 1; row < times.size(); ++row) {
        if (std::isnan(times[row])) times[row] = times[row - 1];
    }
    if (!table.holds_clock[column]) {
        unwrap(times, {0x1p16, 0x1p24, 0x1p32});
        if (!tick_s) tick_s = guess_tick_s(times, table.preamble.rate_hz, info);
        if (!info.start) info.start = start_at(times[0] * *tick_s, *tick_s);
    } else if (!add_dates(table, column, times, info)) {
        unwrap(times, {day_s, day_s / 2, 3600});
    }
    const double first = times[0];
    for (double& time : times) time = (time - first) * tick_s.value_or(1);
    return times;
}

}  // namespace tactus::text
