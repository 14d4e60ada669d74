#pragma once

#include "device/acquisition/delivery.h"

namespace tactus::ui {

/// The seconds of one trace around a moment.
struct Excerpt {
    static constexpr double before_s = 10;
    static constexpr double after_s = 4;
    static constexpr double highest_rate_hz = 500;

    std::weak_ptr<const StreamInfo> stream;
    size_t channel_number = 0;
    int64_t moment = 0;  ///< a sample of the trace
    Channel channel;     ///< at the rate of the values
    std::vector<float> values;
};

}  // namespace tactus::ui
