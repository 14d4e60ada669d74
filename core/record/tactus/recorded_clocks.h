// Reads a recording's polls and stamps, and places its streams on one clock.
#pragma once

#include <map>

#include "core/record/tactus/database.h"
#include "core/sync/offline_clock.h"

namespace tactus {

struct RecordedClock {
    int64_t id = 0;
    ClockSetup setup;
    std::vector<Poll> polls;
};

/// In the order of their channels. `origin` is the file that errors name.
std::vector<RecordedClock> read_clocks(const Database& recording, std::string_view origin);

/// Channels count from 0. Empty for one that had no clock of its own.
std::optional<ClockSetup> clock_of_channel(const Database& recording, size_t channel, std::string_view origin);

/// When a recording began, on the host's clock and in seconds since 1970.
struct RecordingStart {
    double host_s = 0;
    double utc_s = 0;

    double utc_at(double time_s) const { return utc_s + time_s - host_s; }
};

RecordingStart read_start(const Database& recording);

/// Where a stream lies in the record that a recording is read as.
struct StreamPlace {
    double late_by_samples = 0;
    std::shared_ptr<const Curve> other_clock;
};

/// By stream. The record's clock is that of the first stream with the highest rate, so that one keeps its samples in
/// any table. The others are aligned to it from the raw stamps and polls, with hindsight.
std::map<int64_t, StreamPlace> place_streams(const Database& recording, std::string_view origin);

}  // namespace tactus
