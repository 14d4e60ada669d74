#include "core/record/intervals/interval_table.h"

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/intervals/beat_list.h"
#include "core/record/text/time_column.h"
#include "core/record/text/titles.h"
#include "core/signal/content.h"

namespace tactus {
namespace {

using namespace text;
using Values = std::vector<double>;

/// From 240 down to 24 a minute. A real list has artefacts beyond them.
constexpr double shortest_interval_s = 0.25;
constexpr double longest_interval_s = 2.5;
constexpr double least_share_within = 0.9;

constexpr size_t fewest_untitled = 30;

/// A logger's stamps are later than the beats by up to a second or two. More means that beats were lost.
constexpr double longest_logging_delay_s = 5;

Values known(const Values& values) {
    Values kept;
    std::ranges::copy_if(values, std::back_inserter(kept), [](double value) { return !std::isnan(value); });
    return kept;
}

Values steps_of(const Values& values) {
    Values steps;
    for (size_t i = 1; i < values.size(); ++i) steps.push_back(values[i] - values[i - 1]);
    return steps;
}

/// Seconds or milliseconds, whichever makes intervals of a heart.
std::optional<double> fitting_unit_s(const Values& intervals) {
    for (const double unit_s : {1.0, 1e-3}) {
        const auto within = std::ranges::count_if(intervals, [&](double value) {
            return value * unit_s >= shortest_interval_s && value * unit_s <= longest_interval_s;
        });
        if (!intervals.empty() &&
            static_cast<double>(within) >= least_share_within * static_cast<double>(intervals.size()))
            return unit_s;
    }
    return std::nullopt;
}

/// How far each step goes on in the next, from -1 to 1. A higher power listens to the steepest steps alone.
double persistence(const Values& steps, int power) {
    double carried_on = 0;
    double all = 0;
    for (size_t i = 1; i < steps.size(); ++i) {
        carried_on += std::pow(steps[i - 1] * steps[i], power);
        all += std::pow(steps[i] * steps[i], power);
    }
    return carried_on / all;
}

Values means_of_each(std::span<const double> values, size_t count) {
    Values means;
    for (; values.size() >= count; values = values.subspan(count)) means.push_back(mean(values.first(count)));
    return means;
}

/// A converter's counts lie in the range of milliseconds too. But a sampled wave is smooth, at least once its noise is
/// averaged out, or has a QRS. Ectopic beats make spikes too, but of one value down and the next up.
bool may_be_signal(const Values& values) {
    constexpr size_t most_judged = 10000;
    constexpr double smoothest_intervals = 0.85;
    constexpr double smoothest_means = 0.55;
    constexpr size_t fewest_means = 40;
    constexpr size_t fewest_for_qrs = 1000;
    constexpr double least_for_qrs = 0.1;
    constexpr double least_kurtosis_of_qrs = 6;
    const std::span<const double> opening = std::span(values).first(std::min(values.size(), most_judged));
    const Values steps = steps_of({opening.begin(), opening.end()});
    if (!(persistence(steps, 1) <= smoothest_intervals) || looks_like_switch(opening)) return true;
    for (const size_t count : {4, 16}) {
        if (opening.size() >= fewest_means * count &&
            persistence(steps_of(means_of_each(opening, count)), 1) > smoothest_means)
            return true;
    }
    const bool has_spikes = kurtosis_about_zero(steps) > least_kurtosis_of_qrs && opening.size() >= fewest_for_qrs;
    if (has_spikes && persistence(steps, 3) > least_for_qrs) return true;
    return persistence(steps, 3) > 0 &&
           std::ranges::any_of(std::array{125.0, 250.0, 500.0, 1000.0}, [&](double rate_hz) {
               return looks_like_ecg(opening.first(std::min(opening.size(), static_cast<size_t>(10 * rate_hz))),
                                     rate_hz);
           });
}

class IntervalTable {
public:
    IntervalTable(const Table& table, RecordInfo info, const OpenOptions& options)
        : table_(table), info_(std::move(info)), options_(options), columns_(describe_columns(table)) {}

    std::unique_ptr<Record> open() {
        const auto is_asked = [](const auto& choice) { return choice.second == ChannelKind::intervals; };
        is_asked_ = std::ranges::any_of(options_.kinds, is_asked) && table_.columns.size() <= 2;
        if (!options_.kinds.empty() && !is_asked_) return nullptr;
        return take_beat_times() || take_intervals() ? make_beat_list(std::move(info_)) : nullptr;
    }

private:
    std::optional<double> unit_of(size_t column, const Values& intervals) {
        for (const auto& [channel, unit] : options_.units) {
            if (const std::optional<double> given_s = seconds_in(unit)) return given_s;
        }
        const std::optional<double> fitting_s = fitting_unit_s(intervals);
        const std::optional<double> titled_s = tick_in_title_s(table_.title(column));
        if (titled_s && (titled_s == fitting_s || !fitting_s)) return titled_s;
        if (fitting_s)
            info_.guesses.push_back({"unit", *fitting_s == 1 ? "s" : "ms", "that makes the intervals a heart's"});
        return fitting_s;
    }

    void guess_list(const std::string& what) {
        info_.guesses.push_back({"layout", what, "its values are no waveform, and fit a heart"});
        info_.warnings.push_back(fmt::format("{}: taken for {}; if it is a signal, give --rate", info_.origin, what));
    }

    /// One column that rises by a beat at each row; with --rate, in samples.
    bool take_beat_times() {
        const bool is_beat_table = table_.title(0) == "time_s" && std::ranges::count(table_.titles, "rr_ms") > 0;
        if ((table_.columns.size() != 1 && !is_beat_table) ||
            table_.rows() < (table_.titles.empty() ? fewest_untitled : 3))
            return false;
        Values times = known(table_.columns[0]);
        if (is_beat_table) times.erase(std::ranges::unique(times).begin(), times.end());
        const Values steps = steps_of(times);
        if (steps.empty() || std::ranges::min(steps) <= 0) return false;
        Values in_seconds = steps;
        for (double& step : in_seconds) step /= options_.rate_hz.value_or(1);
        if (std::ranges::min(steps) == std::ranges::max(steps) && table_.titles.empty()) return false;
        const std::optional<double> unit_s = !options_.rate_hz                 ? unit_of(0, steps)
                                             : fitting_unit_s(in_seconds) == 1 ? std::optional(1 / *options_.rate_hz)
                                                                               : std::nullopt;
        if (!unit_s) return false;
        if (!is_beat_table)
            info_.guesses.push_back({"layout", "the times of beats", "its one column rises by a beat at each row"});

        // Times of day and of the calendar count from the first beat.
        constexpr double latest_first_beat_s = 600;
        const double origin = times[0] * *unit_s > latest_first_beat_s || times[0] < 0 ? times[0] : 0;
        for (const double time : times) info_.annotations.push_back({(time - origin) * *unit_s, 'Q'});
        return true;
    }

    /// A signal's own rows may carry an RR value now and then, or a strap's recording one on a grid of zeros.
    std::optional<size_t> titled_column() const {
        std::optional<size_t> found;
        for (size_t i = 0; i < columns_.size(); ++i) {
            if (columns_[i].role == Role::signal && !found && is_interval_title(table_.title(i))) found = i;
        }
        return found;
    }

    /// Alone, or beside a time that it adds up to.
    std::optional<size_t> untitled_column() const {
        const size_t last = columns_.size() - 1;
        if (columns_.size() > 2 || columns_[last].role != Role::signal || millivolts_per_unit(columns_[last].channel))
            return std::nullopt;
        if (is_asked_) return last;
        if (options_.rate_hz || table_.preamble.rate_hz || (last == 1 && columns_[0].role == Role::signal))
            return std::nullopt;
        if (table_.preamble.mentions_intervals) return last;
        const Values values = known(table_.columns[last]);
        const bool names_ecg = lowercase(table_.title(last)).find("ecg") != std::string::npos;
        if (names_ecg || values.size() < fewest_untitled || !fitting_unit_s(values) || may_be_signal(values))
            return std::nullopt;
        return last;
    }

    bool take_intervals() {
        const std::optional<size_t> titled = titled_column();
        const std::optional<size_t> column = titled ? titled : untitled_column();
        const Values values = column ? known(table_.columns[*column]) : Values();
        const std::optional<double> unit_s = values.empty() ? std::nullopt : unit_of(*column, values);
        if (!unit_s || !(median(values) > 0)) return false;
        const std::optional<Values> stamps_s = stamps_of_rows(median(values) * *unit_s);
        if (!stamps_s) return false;
        if (!titled && !is_asked_ && !table_.preamble.mentions_intervals) guess_list("a list of RR intervals");

        info_.annotations.push_back({0, 'Q'});
        double time_s = 0;
        std::optional<double> stamp_offset_s;
        for (size_t row = 0; row < table_.rows(); ++row) {
            const double interval_s = table_.columns[*column][row] * *unit_s;
            if (interval_s < 0)
                throw InputError("{}, line {}: an interval cannot be negative", info_.origin, table_.line_numbers[row]);
            if (!(interval_s > 0)) continue;
            if (!stamps_s->empty()) {
                if (!stamp_offset_s) stamp_offset_s = (*stamps_s)[row] - interval_s;
                if (const double begun_s = (*stamps_s)[row] - *stamp_offset_s - interval_s;
                    begun_s > time_s + longest_logging_delay_s) {
                    info_.annotations.push_back({time_s, lost_beats_symbol});
                    info_.annotations.push_back({time_s = begun_s, 'Q'});
                }
            }
            info_.annotations.push_back({time_s += interval_s, 'Q'});
        }
        return true;
    }

    /// In seconds; none if the table has no times. Empty if its rows do not come a beat at a time.
    std::optional<Values> stamps_of_rows(double usual_interval_s) {
        const auto time = std::ranges::find(columns_, Role::time, &Column::role);
        if (time == columns_.end() || table_.rows() < 2) return Values();
        RecordInfo timed{.origin = info_.origin};
        Values stamps_s = seconds_of(table_, time - columns_.begin(), time->tick_s.value_or(1), timed);
        const Values steps = steps_of(stamps_s);
        const double usual_step = std::max(median(steps), std::min(mean(steps), quantile_in_place(Values(steps), 0.9)));
        for (const double tick_s : {1.0, 1e-3, 1e-6, 1e-9}) {
            if (time->tick_s && tick_s != 1) break;
            if (!(std::abs(std::log2(usual_step * tick_s / usual_interval_s)) < 1.5)) continue;
            for (double& stamp : stamps_s) stamp *= tick_s;
            if (!info_.start && tick_s == 1) info_.start = timed.start;
            return stamps_s;
        }
        return std::nullopt;
    }

    const Table& table_;
    RecordInfo info_;
    const OpenOptions& options_;
    std::vector<Column> columns_;
    bool is_asked_ = false;
};

}  // namespace

std::unique_ptr<Record> open_interval_table(const text::Table& table, const RecordInfo& info,
                                            const OpenOptions& options) {
    return IntervalTable(table, info, options).open();
}

}  // namespace tactus
