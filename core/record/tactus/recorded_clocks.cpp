#include "core/record/tactus/recorded_clocks.h"

#include "core/base/input_error.h"
#include "core/record/record.h"

namespace tactus {
namespace {

/// Thirty years.
constexpr double longest_time_s = 1e9;

const std::string select_clocks = "SELECT id, source, tick_s, wrap_ticks, method, ki, lag_s FROM clocks ";

struct StreamTimes {
    int64_t id;
    double rate_hz;
    Curve host_s;  ///< by sample
    bool is_even;
};

double time_in(const Database::Statement& row, int column, std::string_view origin) {
    const double time_s = row.real(column);
    if (!(std::abs(time_s) < longest_time_s))
        throw InputError("{}: damaged: {} s is an impossible time", origin, time_s);
    return time_s;
}

ClockSetup setup_in(const Database::Statement& row, std::string_view origin) {
    ClockSetup setup{std::string(row.bytes(1)),
                     {row.real(2), row.integer(3)},
                     sync_method_named(row.bytes(4)),
                     row.real(5),
                     time_in(row, 6, origin)};
    const bool sound = setup.scale.tick_s > 0 && setup.scale.tick_s < 1e4 && setup.scale.wrap_ticks >= 0 &&
                       setup.ki >= Regulator::lowest_ki && setup.ki <= Regulator::highest_ki;
    if (!sound) throw InputError("{}: damaged: clock {} is impossible", origin, row.integer(0));
    return setup;
}

std::vector<ArrivedStamp> read_stamps(const Database& recording, int64_t stream, std::string_view origin) {
    std::vector<ArrivedStamp> stamps;
    auto rows = recording.prepare("SELECT sample, ticks, arrived_s FROM stamps WHERE stream = ? ORDER BY rowid");
    for (rows.with(stream); rows.step();)
        stamps.push_back({rows.integer(0), rows.integer(1), time_in(rows, 2, origin)});
    return stamps;
}

std::vector<StreamTimes> read_times(const Database& recording, std::string_view origin) {
    std::map<int64_t, OfflineClock> clocks;
    if (recording.prepare("SELECT 1 FROM streams LIMIT 1 OFFSET 1").step()) {
        for (const RecordedClock& clock : read_clocks(recording, origin))
            clocks.try_emplace(clock.id, clock.setup, clock.polls);
    }
    std::vector<StreamTimes> streams;
    for (auto rows = recording.prepare("SELECT id, rate_hz, start_s, clock FROM streams ORDER BY rank, id");
         rows.step();) {
        const double rate_hz = rows.real(1);
        if (!(rate_hz >= lowest_record_rate_hz && rate_hz <= highest_record_rate_hz) ||
            streams.size() >= most_channels) {
            throw InputError("{}: damaged: stream {} is impossible", origin, streams.size());
        }
        std::optional<Curve> times;
        if (const auto clock = clocks.find(rows.integer(3)); !rows.is_null(3) && clock != clocks.end()) {
            times = clock->second.sample_times(read_stamps(recording, rows.integer(0), origin), rate_hz);
        }
        streams.push_back({rows.integer(0), rate_hz, times.value_or(Curve(1 / rate_hz)), !times});
        if (!times) streams.back().host_s.add({0, time_in(rows, 2, origin)});
    }
    return streams;
}

}  // namespace

std::vector<RecordedClock> read_clocks(const Database& recording, std::string_view origin) {
    std::vector<RecordedClock> clocks;
    auto polls = recording.prepare("SELECT sent_s, ticks, received_s FROM polls WHERE clock = ? ORDER BY rowid");
    auto rows = recording.prepare(select_clocks +
                                  "ORDER BY (SELECT min(rank) FROM streams WHERE clock = clocks.id) NULLS LAST, id");
    while (rows.step()) {
        if (clocks.size() == most_channels) throw InputError("{}: damaged: more than {} clocks", origin, most_channels);
        RecordedClock& clock = clocks.emplace_back(RecordedClock{rows.integer(0), setup_in(rows, origin)});
        for (polls.with(clock.id); polls.step();) {
            const auto sent_s = polls.is_null(0) ? std::nullopt : std::optional(time_in(polls, 0, origin));
            clock.polls.push_back({sent_s, polls.integer(1), time_in(polls, 2, origin)});
        }
    }
    return clocks;
}

std::optional<ClockSetup> clock_of_channel(const Database& recording, size_t channel, std::string_view origin) {
    auto row = recording.prepare(select_clocks +
                                 "WHERE id = (SELECT clock FROM channels JOIN streams ON stream = streams.id ORDER BY "
                                 "rank, channels.id LIMIT 1 OFFSET ?)");
    return row.with(static_cast<int64_t>(channel)).step() ? std::optional(setup_in(row, origin)) : std::nullopt;
}

RecordingStart read_start(const Database& recording) {
    auto row = recording.prepare(
        "SELECT (SELECT min(start_s) FROM streams), (julianday(started_utc) - julianday('1970-01-01')) * 86400 FROM "
        "recording");
    return row.step() ? RecordingStart{row.real(0), row.real(1)} : RecordingStart{};
}

std::map<int64_t, StreamPlace> place_streams(const Database& recording, std::string_view origin) {
    const std::vector<StreamTimes> streams = read_times(recording, origin);
    std::map<int64_t, StreamPlace> places;
    if (streams.empty()) return places;
    double start_s = longest_time_s;
    for (const StreamTimes& stream : streams) start_s = std::min(start_s, stream.host_s.at(0));
    const auto late_by = [&](const StreamTimes& stream) {
        return std::round((stream.host_s.at(0) - start_s) * stream.rate_hz);
    };
    const StreamTimes& main = *std::ranges::max_element(streams, {}, &StreamTimes::rate_hz);
    const double main_late_by = late_by(main);

    for (const StreamTimes& stream : streams) {
        StreamPlace& place = places[stream.id] = {late_by(stream)};
        if (&stream == &main || (stream.is_even && main.is_even)) continue;
        Curve times(1 / stream.rate_hz);
        for (const Curve::Knot& knot : (stream.is_even ? main : stream).host_s.knots()) {
            times.add({stream.host_s.where(knot.y) + place.late_by_samples,
                       (main.host_s.where(knot.y) + main_late_by) / main.rate_hz});
        }
        place.other_clock = std::make_shared<Curve>(std::move(times));
    }
    return places;
}

}  // namespace tactus
