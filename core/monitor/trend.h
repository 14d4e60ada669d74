// A day of the monitor's numbers, a point a second.
#pragma once

#include <memory>
#include <vector>

#include "core/monitor/vitals.h"

namespace tactus {

/// Copies share their points, so a copy is cheap and never changes.
class Trend {
public:
    struct Point {
        int64_t utc_ms;
        std::array<float, vitals.size()> values;  ///< missing where there were dashes
    };

    /// Points that are later than this one go, for the wall clock may be set back.
    void add(int64_t utc_ms, const Readings& readings);

    bool is_empty() const { return chunks_.empty(); }

    /// In order of time.
    void for_each_since(int64_t utc_ms, const auto& visit) const {
        for (const auto& chunk : chunks_) {
            if (chunk->back().utc_ms < utc_ms) continue;
            for (const Point& point : *chunk) {
                if (point.utc_ms >= utc_ms) visit(point);
            }
        }
    }

private:
    std::vector<std::shared_ptr<const std::vector<Point>>> chunks_;  ///< none is empty
};

}  // namespace tactus
