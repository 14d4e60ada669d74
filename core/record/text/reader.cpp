#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/intervals/interval_table.h"
#include "core/record/text/annotation_table.h"
#include "core/record/text/row_times.h"
#include "core/record/text/table_record.h"
#include "core/record/text/text_format.h"
#include "core/record/text/time_column.h"
#include "core/record/text/titles.h"
#include "core/sync/block.h"

namespace tactus {
namespace {

using namespace text;

constexpr uintmax_t largest_text_bytes = uintmax_t{1} << 30;

/// A stated rate stands unless the times differ by more. Rough times need some seconds to be as sure as that.
constexpr double rate_tolerance = 0.01;
constexpr double least_rough_evidence_s = 10;

/// Between two recordings, so that the analysis does not join them.
constexpr double break_s = longest_followed_gap_s + 1;

/// Null if the times are even, but for being rounded where they were written.
std::shared_ptr<Curve> uneven_times(const std::vector<double>& times_s, std::span<const RowRun> runs, double rate_hz) {
    const double step_s = (times_s.back() - times_s[0]) / static_cast<double>(sample_of_row(runs, times_s.size() - 1));
    double rounding_s = 1;
    double off_s = 0;
    auto curve = std::make_shared<Curve>(1 / rate_hz);
    for (size_t row = 0; row < times_s.size(); ++row) {
        const Curve::Knot knot{static_cast<double>(sample_of_row(runs, row)), times_s[row] - times_s[0]};
        while (rounding_s > 2e-6 * step_s &&
               std::abs(std::remainder(knot.y, rounding_s)) > 0.01 * std::min(rounding_s, step_s))
            rounding_s /= 10;
        off_s = std::max(off_s, std::abs(knot.y - knot.x * step_s));
        curve->add(knot);
    }
    return off_s > 1.01 * rounding_s + 1e-4 * step_s ? curve : nullptr;
}

class TableReader {
public:
    TableReader(Table table, RecordInfo info, const OpenOptions& options)
        : table_(std::move(table)), info_(std::move(info)), options_(options), columns_(describe_columns(table_)) {}

    std::unique_ptr<Record> read() {
        const std::optional<size_t> time = choose_time_column(table_, columns_, options_, info_.origin);
        if (std::ranges::count(columns_, Role::signal, &Column::role) == 0)
            throw InputError("{}: it has no column of samples", info_.origin);
        rate_hz_ = options_.rate_hz ? options_.rate_hz : table_.preamble.rate_hz;
        if (time && (!options_.rate_hz || !options_.time_column.empty())) take_times(*time);
        if (!rate_hz_)
            throw UnknownRate(ErrorCause::unknown_rate, info_.origin, "it has no time column to give its rate",
                              "name it with --rate");
        const std::vector<RowRun> runs = runs_of_rows();
        for (RowNote& note : table_.notes) {
            if (note.row < table_.rows())
                info_.annotations.push_back({static_cast<double>(sample_of_row(runs, note.row)) / *rate_hz_,
                                             Annotation::comment, std::move(note.text)});
        }
        std::vector<std::vector<double>> values = take_signals();
        if (options_.keeps_uneven_times && !times_s_.empty() && std::ranges::is_sorted(times_s_))
            info_.other_clocks.assign(values.size(), uneven_times(times_s_, runs, *rate_hz_));
        return make_table_record(std::move(info_), std::move(values), runs);
    }

private:
    void guess(std::string what, std::string value, std::string reason) {
        info_.guesses.push_back({std::move(what), std::move(value), std::move(reason)});
    }

    void take_times(size_t column) {
        const std::optional<double> tick_s =
            options_.time_unit.empty() ? columns_[column].tick_s : seconds_in(options_.time_unit);
        if (!options_.time_unit.empty() && !tick_s)
            throw InputError("'{}' is no unit of time", excerpt(options_.time_unit));
        std::vector<double> times_s = seconds_of(table_, column, tick_s, info_);
        const RowTiming timing = time_rows(times_s, table_.restarts);
        const bool is_rate = timing.rate_hz >= lowest_record_rate_hz && timing.rate_hz <= highest_record_rate_hz;
        if (rate_hz_ && (!is_rate || (timing.is_rough && times_s.back() < least_rough_evidence_s))) return;
        if (!is_rate) refuse_times(times_s, timing);

        if (columns_[column].is_guess) guess("time-column", column_name(table_, column), "it rises all the way");
        if (timing.is_rough) guess("timing", "evenly spaced", "the times repeat, overlap or come in bursts");
        if (!rate_hz_ && timing.is_rough)
            guess("rate", fmt::format("{:g} Hz", timing.rate_hz), "so many rows come in a second");
        if (rate_hz_ && !options_.rate_hz && std::abs(timing.rate_hz / *rate_hz_ - 1) > rate_tolerance) {
            const std::string reason = fmt::format("the times contradict the {:g} Hz that the file states", *rate_hz_);
            guess("rate", fmt::format("{:g} Hz", timing.rate_hz), reason);
            info_.warnings.push_back(fmt::format("{}: taken to have {:g} samples a second, because {}", info_.origin,
                                                 timing.rate_hz, reason));
            rate_hz_.reset();
        }
        if (!rate_hz_) rate_hz_ = timing.rate_hz;
        gaps_ = timing.gaps;
        if (options_.keeps_uneven_times) times_s_ = std::move(times_s);
    }

    [[noreturn]] void refuse_times(const std::vector<double>& times_s, const RowTiming& timing) const {
        if (times_s.back() < times_s[0]) {
            const auto row = std::ranges::is_sorted_until(times_s) - times_s.begin();
            throw InputError("{}, line {}: the time runs backwards", info_.origin, table_.line_numbers[row]);
        }
        throw UnknownRate(ErrorCause::unknown_rate, info_.origin,
                          timing.rate_hz > 0 ? fmt::format("its times give a rate of {:.6g} Hz", timing.rate_hz)
                                             : "its times are too few to give a rate",
                          "name it with --rate");
    }

    std::vector<RowRun> runs_of_rows() {
        // Titles that are repeated above rows which simply go on are no break.
        if (gaps_.empty() && std::ranges::count(columns_, Role::time, &Column::role) == 0) {
            for (const size_t row : table_.restarts) gaps_.push_back({row, 0});
        }
        std::vector<RowRun> runs{{0, 0}};
        double missing = 0;
        bool has_warned = false;
        for (const auto& [row, length_s] : gaps_) {
            if (row >= table_.rows() || row == runs.back().row) continue;
            const std::string place = fmt::format("{}, line {}", info_.origin, table_.line_numbers[row]);
            if (length_s == 0 && !std::exchange(has_warned, true))
                info_.warnings.push_back(
                    fmt::format("{}: the time starts again, so a gap of {:g} s is put there", place, break_s));
            missing += std::round((length_s > 0 ? length_s : break_s) * *rate_hz_);
            check_declared_gaps(place, missing / *rate_hz_, missing * static_cast<double>(columns_.size()));
            runs.push_back({row, static_cast<int64_t>(row) + static_cast<int64_t>(missing)});
        }
        return runs;
    }

    std::vector<std::vector<double>> take_signals() {
        std::vector<std::vector<double>> values;
        for (size_t i = 0; i < columns_.size(); ++i) {
            const Column& column = columns_[i];
            if (column.is_guess && column.role != Role::signal && column.role != Role::time)
                guess("layout", column_name(table_, i) + " left out",
                      column.role == Role::report ? "few rows have a value in it" : "it counts the rows");
            if (column.role != Role::signal) continue;
            if (column.channel.stated_kind)
                info_.guesses.push_back({"kind", "other", "it only rises", info_.channels.size()});
            info_.channels.push_back(column.channel);
            info_.channels.back().rate_hz = *rate_hz_;
            values.push_back(std::move(table_.columns[i]));
        }
        return values;
    }

    Table table_;
    RecordInfo info_;
    const OpenOptions& options_;
    std::vector<Column> columns_;
    std::optional<double> rate_hz_;
    std::vector<RowGap> gaps_;
    std::vector<double> times_s_;  ///< where uneven ones are kept
};

RecordInfo info_of(Table& table, const std::filesystem::path& path) {
    RecordInfo info{.origin = path.string(),
                    .warnings = std::move(table.warnings),
                    .patient = table.preamble.patient,
                    .start = table.preamble.start,
                    .files = {path, annotation_table_of(path)}};
    info.header_key = table.titles.empty() ? untitled_header : "table";
    for (size_t i = 0; i < table.columns.size(); ++i)
        (info.header_key += '\t') += info.columns.emplace_back(column_name(table, i));
    return info;
}

}  // namespace

Match match_text(std::string_view opening_bytes, std::string_view /*extension*/) {
    const bool binary = std::ranges::any_of(to_utf8(std::string(opening_bytes)), [](unsigned char byte) {
        return byte < 0x20 && byte != '\t' && byte != '\n' && byte != '\r' && byte != 0x1A;
    });
    return binary ? Match::no : Match::maybe;
}

std::unique_ptr<Record> open_text(const std::filesystem::path& path, const OpenOptions& options) {
    Table table = parse_table(to_utf8(read_whole_file(path, largest_text_bytes)), path.native());
    RecordInfo info = info_of(table, path);
    if (std::unique_ptr<Record> beats = open_interval_table(table, info, options)) return beats;
    return TableReader(std::move(table), std::move(info), options).read();
}

}  // namespace tactus
