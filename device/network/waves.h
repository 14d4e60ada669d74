// The few thinned-out traces of a bed that a ward shows.
#pragma once

#include "device/bed/snapshot.h"

namespace tactus {

/// One of each, from top to bottom.
enum class WaveLane : uint8_t { heart, pulse, breathing };

inline constexpr std::array<std::string_view, 3> wave_lane_names{"heart", "pulse", "breathing"};

/// A piece of one trace.
struct Wave {
    static constexpr double lowest_rate_hz = 1;
    static constexpr double highest_rate_hz = 250;
    static constexpr size_t most_values = 1000;

    WaveLane lane = WaveLane::heart;
    std::string lead;
    std::string unit;
    double rate_hz = 0;
    int64_t first_sample = 0;
    std::vector<float> values;  ///< NaN where there was no signal

    int64_t end_sample() const { return first_sample + std::ssize(values); }

    /// If not, it is another trace or another person's, and what came before is to be wiped.
    bool continues(const Wave& before) const {
        return lead == before.lead && rate_hz == before.rate_hz && first_sample >= before.end_sample();
    }
};

/// Chooses a channel for each lane, and thins it out so that its peaks keep their height.
class WavePicker {
public:
    std::vector<Wave> take(const BedSnapshot& snapshot);

private:
    struct Lane {
        std::shared_ptr<const StreamInfo> stream;
        size_t channel = 0;
        double heard_s = 0;
        double stream_hz = 0;
        int64_t thinning = 1;
        std::optional<int64_t> origin;  ///< the stream's sample that is the wave's first
        int64_t next = 0;
        float last = 0;
        float farthest = NAN;  ///< from `last`, of the samples since
    };

    static void thin_out(const TraceRun& run, double scale, Lane& lane, Wave& wave);

    std::array<Lane, wave_lane_names.size()> lanes_;
};

/// How far a reader has come in each lane of a WaveStore.
struct WaveCursor {
    struct Place {
        int64_t trace = 0;  ///< numbers every trace that this program has held
        int64_t sample = 0;
    };

    std::array<Place, wave_lane_names.size()> places;
};

/// The last seconds of a bed's traces. It does not grow, whether or not anybody reads.
class WaveStore {
public:
    struct News {
        Wave wave;
        bool is_new_trace = false;
    };

    void add(const Wave& wave, double now_s);
    void clear() { lanes_ = {}; }

    /// A trace that has gone stale gives nothing.
    std::vector<News> read(WaveCursor& cursor, double now_s) const;

private:
    struct Lane {
        Wave kept;
        int64_t trace = 0;
        double heard_s = 0;
    };

    std::array<Lane, wave_lane_names.size()> lanes_;
};

}  // namespace tactus
