#include "core/record/xdf/timing.h"

#include "core/base/statistics.h"
#include "core/record/record.h"

namespace tactus::xdf {
namespace {

/// Jitter is judged in blocks that hold a few of the slowest packets; a Polar H10 sends one every 0.56 s.
constexpr double block_s = 2;
constexpr size_t fewest_block_samples = 4;

/// With fewer blocks, a gap could pass for the drift.
constexpr size_t fewest_blocks_for_drift = 5;

/// A link that stalls and loses nothing has caught up after this many blocks.
constexpr size_t catch_up_blocks = 5;

/// A lasting delay is a gap if it is this many times the usual change from block to block, within these bounds. The
/// stamps of a Polar H10 that loses nothing step by up to 0.07 s.
constexpr double gap_over_jitter = 8;
constexpr double shortest_gap_s = 0.1;
constexpr double certain_gap_s = 1;

/// No packet is stamped this far back, so the clock was set.
constexpr double clock_step_s = 5;

/// Long enough to average jitter away, and short enough to follow a clock that wanders.
constexpr double smoothing_s = 30;

/// An irregular stream that is faster is a waveform whose sender did not know its rate.
constexpr double slowest_even_hz = 20;

/// Mends lone wild stamps, and joins on what follows a step back. Returns whether there was such a step.
bool remove_steps_back(Stamps& stamps, double period_s) {
    bool has_stepped = false;
    double shift_s = 0;
    for (size_t i = 1; i < stamps.size(); ++i) {
        const auto step_to = [&](size_t later) { return stamps[later] + shift_s - stamps[i - 1] - period_s; };
        if (std::abs(step_to(i)) > clock_step_s && i + 1 < stamps.size() &&
            std::abs(step_to(i + 1) - period_s) < certain_gap_s) {
            stamps[i] -= step_to(i);
        } else if (step_to(i) < -clock_step_s - period_s) {
            shift_s -= step_to(i);
            has_stepped = true;
        }
        stamps[i] += shift_s;
    }
    return has_stepped;
}

/// How stamps depart from an even rate. A stamp can be late but not early, so each block's earliest is its surest.
struct Jitter {
    size_t block = 0;  ///< in samples
    double period_s = 0;
    double between_blocks_s = 0;
    double within_block_s = 0;
};

Jitter measure_jitter(const Stamps& stamps, double rate_hz) {
    Jitter jitter{std::max(static_cast<size_t>(block_s * rate_hz), fewest_block_samples), 1 / rate_hz};
    std::vector<double> changes;
    std::vector<double> ranges;
    double before_s = 0;
    for (size_t first = 0; first + jitter.block <= stamps.size(); first += jitter.block) {
        double least_s = std::numeric_limits<double>::infinity();
        double most_s = -least_s;
        for (size_t i = first; i < first + jitter.block; ++i) {
            const double delay_s = stamps[i] - static_cast<double>(i) / rate_hz;
            least_s = std::min(least_s, delay_s);
            most_s = std::max(most_s, delay_s);
        }
        if (first > 0) changes.push_back(least_s - before_s);
        ranges.push_back(most_s - least_s);
        before_s = least_s;
    }
    // Too short to tell jitter from a gap.
    if (changes.empty()) return {jitter.block, jitter.period_s, certain_gap_s, certain_gap_s};
    const bool is_long = ranges.size() >= fewest_blocks_for_drift;
    const double drift_s = is_long ? median(changes) : 0;
    for (double& change_s : changes) change_s = std::abs(change_s - drift_s);
    jitter.period_s =
        std::max(jitter.period_s + drift_s / static_cast<double>(jitter.block), 1 / highest_record_rate_hz);
    jitter.within_block_s = median(ranges);
    jitter.between_blocks_s = is_long ? median(changes) : std::min(median(changes), jitter.within_block_s);
    return jitter;
}

/// The least of the values whose numbers have not been dropped.
class SlidingMinimum {
public:
    void add(size_t number, double value) {
        while (!rising_.empty() && rising_.back().second >= value) rising_.pop_back();
        rising_.emplace_back(number, value);
    }

    void drop_before(size_t number) {
        while (!rising_.empty() && rising_.front().first < number) rising_.pop_front();
    }

    double least() const { return rising_.front().second; }

private:
    std::deque<std::pair<size_t, double>> rising_;
};

/// The first stored sample of each run, and then their count. A gap is a jump in the stamps that is never made up.
std::vector<size_t> find_run_starts(const Stamps& stamps, const Jitter& jitter) {
    const auto delay_s = [&](size_t i) { return stamps[i] - static_cast<double>(i) * jitter.period_s; };
    const double least_gap_s = std::max(shortest_gap_s, 0.75 * jitter.period_s);
    const size_t reach = catch_up_blocks * jitter.block;
    std::vector<size_t> starts{0};
    SlidingMinimum behind;
    SlidingMinimum ahead;
    for (size_t i = 1, next = 1; i < stamps.size(); ++i) {
        behind.add(i - 1, delay_s(i - 1));
        behind.drop_before(std::max(starts.back(), i - std::min(i, reach)));
        for (; next < std::min(i + reach, stamps.size()); ++next) ahead.add(next, delay_s(next));
        ahead.drop_before(i);
        // Whole packets are lost, and where their samples share a stamp the range within a block is a packet's length.
        // Near the end, one that is merely late has no time to be made up.
        const double ranges = stamps.size() - i < jitter.block ? 2 : 0.5;
        const double doubt_s = gap_over_jitter * jitter.between_blocks_s + ranges * jitter.within_block_s;
        const double gap_s = std::max(least_gap_s, std::min(doubt_s, certain_gap_s + 2 * jitter.period_s));
        if (std::min(delay_s(i) - delay_s(i - 1), ahead.least() - behind.least()) > gap_s) starts.push_back(i);
    }
    starts.push_back(stamps.size());
    return starts;
}

/// The least-squares line through some stamps, by their stored numbers.
struct StampLine {
    double middle = 0;
    double middle_s = 0;
    double period_s = 0;

    double at(double stored) const { return middle_s + (stored - middle) * period_s; }
};

StampLine fit_stamps(const Stamps& stamps, size_t first, size_t end, const Jitter& jitter) {
    const double middle = static_cast<double>(first + end - 1) / 2;
    double sum_s = 0;
    double products = 0;
    double squares = 0;
    for (size_t i = first; i < end; ++i) {
        const double from_middle = static_cast<double>(i) - middle;
        sum_s += stamps[i] - stamps[first];
        products += from_middle * (stamps[i] - stamps[first]);
        squares += from_middle * from_middle;
    }
    const bool shows_slope = end - first >= jitter.block && products > 0;
    return {middle, stamps[first] + sum_s / static_cast<double>(end - first),
            shows_slope ? products / squares : jitter.period_s};
}

void add_run(Timing& timing, const Stamps& stamps, size_t first, size_t end, const Jitter& jitter) {
    const size_t size = end - first;
    const size_t window = std::max(static_cast<size_t>(smoothing_s * timing.rate_hz), jitter.block);
    const size_t windows = std::max<size_t>(size / window, 1);
    std::vector<StampLine> lines;
    for (size_t i = 0; i < windows; ++i)
        lines.push_back(fit_stamps(stamps, first + size * i / windows, first + size * (i + 1) / windows, jitter));

    const double start_s = lines.front().at(static_cast<double>(first));
    Run run{static_cast<int64_t>(first), 0, static_cast<int64_t>(size)};
    if (!timing.runs.empty()) {
        const double missing = std::round((start_s - timing.last_s()) / jitter.period_s) - 1;
        const double room = std::max(most_samples - static_cast<double>(timing.samples()), 0.0);
        run.first = timing.samples() + static_cast<int64_t>(std::clamp(missing, 0.0, room));
    }
    timing.runs.push_back(run);
    const auto skipped = static_cast<double>(run.first - run.first_stored);
    timing.times.add({static_cast<double>(run.first), start_s});
    for (const StampLine& line : lines) timing.times.add({line.middle + skipped, line.middle_s});
    const auto last = static_cast<double>(end - 1);
    timing.times.add({last + skipped, lines.back().at(last)});
}

/// The median over a few parts, so that gaps do not count. 0 if the stamps stand still.
double rate_shown_by(const Stamps& stamps) {
    constexpr size_t parts = 15;
    const size_t step = std::max<size_t>(stamps.size() / parts, 1);
    std::vector<double> spans_s;
    for (size_t i = step; i < stamps.size(); i += step) spans_s.push_back(stamps[i] - stamps[i - step]);
    const double span_s = spans_s.empty() ? 0 : median(spans_s);
    return span_s > 0 ? static_cast<double>(step) / span_s : 0;
}

}  // namespace

std::optional<Timing> find_timing(Stamps stamps, double nominal_hz) {
    const double rate_hz = nominal_hz > 0 ? nominal_hz : rate_shown_by(stamps);
    if (rate_hz < lowest_record_rate_hz || rate_hz > highest_record_rate_hz) return std::nullopt;
    Timing timing{
        .rate_hz = rate_hz, .times = Curve(1 / rate_hz), .is_even = nominal_hz > 0 || rate_hz >= slowest_even_hz};
    timing.ran_backward = remove_steps_back(stamps, 1 / rate_hz);
    if (timing.is_even) {
        const Jitter jitter = measure_jitter(stamps, rate_hz);
        const std::vector<size_t> starts = find_run_starts(stamps, jitter);
        for (size_t i = 1; i < starts.size(); ++i) add_run(timing, stamps, starts[i - 1], starts[i], jitter);
    } else {
        timing.runs.push_back({0, 0, std::ssize(stamps)});
        for (size_t i = 0; i < stamps.size(); ++i) timing.times.add({static_cast<double>(i), stamps[i]});
    }
    return timing;
}

}  // namespace tactus::xdf
