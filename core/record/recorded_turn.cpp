#include "core/record/recorded_turn.h"

#include "core/base/input_error.h"
#include "core/sync/rotation_lag.h"

namespace tactus {
namespace {

constexpr size_t axes = 3;
constexpr double grid_hz = 500;
constexpr double piece_s = 60;

std::vector<TurnSample> turning(Record& record, size_t first_axis, double from_s, double to_s) {
    const int64_t first = std::llround(std::max(from_s, 0.0) * grid_hz);
    std::vector<double> values(std::max<int64_t>(std::llround(to_s * grid_hz) - first, 0));
    std::vector<TurnSample> samples(values.size());
    for (size_t axis = first_axis; axis < first_axis + axes; ++axis) {
        record.read_aligned(axis, grid_hz, first, values);
        for (int64_t i = 0; i < std::ssize(values); ++i) {
            samples[i] = {static_cast<double>(first + i) / grid_hz, std::hypot(samples[i].degrees_per_s, values[i])};
        }
    }
    std::erase_if(samples, [](const TurnSample& sample) { return std::isnan(sample.degrees_per_s); });
    return samples;
}

}  // namespace

RecordedTurn find_turn(Record& record, TimeSpan during) {
    const RecordInfo& info = record.info();
    RecordedTurn turn;
    for (size_t channel = 0; channel + axes <= info.channels.size(); ++channel) {
        if (!std::ranges::all_of(std::span(info.channels).subspan(channel, axes), is_gyroscope)) continue;
        turn.lags.push_back({channel});
        channel += axes - 1;
    }
    if (turn.lags.size() < 2) throw InputError("{}: has {} gyroscopes; a lag needs two", info.origin, turn.lags.size());

    // Every node must have been there for the whole of the turn.
    const double reach_s = turn_reach_s + longest_lag_s + 0.1;
    const double from_s = std::max(during.start_s, reach_s + 0.5);
    const double to_s = std::min(during.end_s, info.duration_s() - reach_s - 0.5);
    std::vector<TurnSample> peaks;
    for (int piece = 0; from_s + piece * piece_s < to_s; ++piece) {
        const double start_s = from_s + piece * piece_s;
        const auto samples = turning(record, turn.lags[0].channel, start_s, std::min(start_s + piece_s, to_s));
        if (!samples.empty()) peaks.push_back(std::ranges::max(samples, {}, &TurnSample::degrees_per_s));
    }
    const std::optional<double> turn_s = fastest_turn_s(peaks);
    if (!turn_s) throw InputError("{}: its first gyroscope shows no brisk turn", info.origin);
    turn.time_s = *turn_s;
    const auto around = [&](size_t channel) { return turning(record, channel, *turn_s - reach_s, *turn_s + reach_s); };
    for (GyroscopeLag& lag : turn.lags)
        lag.lag_s = lag_of_turn(around(turn.lags[0].channel), around(lag.channel), *turn_s);
    return turn;
}

}  // namespace tactus
