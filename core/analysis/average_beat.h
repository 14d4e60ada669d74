// Averages recent beats into one for display.
#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "core/signal/beat.h"
#include "core/signal/channel.h"

namespace tactus {

struct StLevel {
    std::string lead;
    double millivolts = 0;
};

/// The median of the last beats of one class, on their clearest lead. Times count from the beat's own.
struct AverageBeat {
    static constexpr double step_s = 0.004;

    Channel channel;
    size_t beats = 0;
    double start_s = 0;
    std::vector<float> values;  ///< above the level just before QRS
    std::array<std::optional<double>, point_names.size()> marks_s;
    std::vector<StLevel> st_levels;  ///< of every calibrated lead on which most of the beats have one
};

class BeatAverager {
public:
    /// The lead's value at a time; missing where there is none.
    using Signal = std::function<double(size_t lead, double time_s)>;

    explicit BeatAverager(char label = 'N') : label_(label) {}

    /// Null unless there have lately been enough beats of its class.
    std::shared_ptr<const AverageBeat> add(const Beat& beat, std::span<const Channel> leads, const Signal& signal);

private:
    char label_;
    std::deque<Beat> beats_;
    std::deque<double> other_beats_s_;  ///< of another class
};

}  // namespace tactus
