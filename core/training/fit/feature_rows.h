// Collects the feature vectors of one strip.
#pragma once

#include <span>
#include <vector>

namespace tactus::fit {

/// The rows that a network was example about during one strip, in order of time.
struct FeatureRows {
    std::vector<double> times_s;
    std::vector<float> features;

    void add(double time_s, std::span<const float> values) {
        times_s.push_back(time_s);
        features.insert(features.end(), values.begin(), values.end());
    }

    std::span<const float> row(size_t index) const {
        const size_t width = features.size() / times_s.size();
        return std::span(features).subspan(index * width, width);
    }
};

}  // namespace tactus::fit
