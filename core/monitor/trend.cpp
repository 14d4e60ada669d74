#include "core/monitor/trend.h"

namespace tactus {
namespace {

/// Five minutes in each chunk, and 25 hours in all.
constexpr size_t points_per_chunk = 300;
constexpr size_t most_chunks = 300;

}  // namespace

void Trend::add(int64_t utc_ms, const Readings& readings) {
    std::erase_if(chunks_, [&](const auto& chunk) { return chunk->front().utc_ms > utc_ms; });
    std::vector<Point> last;
    if (!chunks_.empty() && (chunks_.back()->size() < points_per_chunk || chunks_.back()->back().utc_ms > utc_ms)) {
        last = *chunks_.back();
        chunks_.pop_back();
        std::erase_if(last, [&](const Point& point) { return point.utc_ms > utc_ms; });
    }
    Point& point = last.emplace_back(Point{utc_ms});
    for (size_t i = 0; i < vitals.size(); ++i)
        point.values[i] = static_cast<float>(vitals[i].of(readings).value_or(missing_sample));
    last.shrink_to_fit();
    chunks_.push_back(std::make_shared<const std::vector<Point>>(std::move(last)));
    if (chunks_.size() > most_chunks) chunks_.erase(chunks_.begin());
}

}  // namespace tactus
