// Averages recent beats into one for display.
#pragma once

#include <deque>
#include <functional>
#include <memory>

#include "core/signal/beat.h"
#include "core/signal/channel.h"

namespace tactus {

/// The median of the last beats of the commonest class, on their clearest lead. Times count from the beat's own.
struct AverageBeat {
    static constexpr double step_s = 0.004;

    Channel channel;
    size_t beats = 0;
    double start_s = 0;
    std::vector<float> values;  ///< above the level just before QRS
    std::array<std::optional<double>, point_names.size()> marks_s;
};

class BeatAverager {
public:
    /// The lead's value at a time; missing where there is none.
    using Signal = std::function<double(size_t lead, double time_s)>;

    /// Null until there are beats enough.
    std::shared_ptr<const AverageBeat> add(const Beat& beat, std::span<const Channel> leads, const Signal& signal);

private:
    std::deque<Beat> beats_;
};

}  // namespace tactus
