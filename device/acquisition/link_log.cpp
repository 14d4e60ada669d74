#include "device/acquisition/link_log.h"

#include "device/acquisition/capture_format.h"

namespace tactus {

LinkLog::LinkLog(const SourceSpec& source, size_t capacity_bytes)
    : capacity_bytes_(capacity_bytes), beginning_(capture::header_for(source)) {}

void LinkLog::add(const LinkEvent& event, double started_s) {
    constexpr size_t beginnings_in_capacity = 16;
    const std::string line = capture::line_of(event, started_s);
    const std::scoped_lock lock(mutex_);
    (beginning_.size() < capacity_bytes_ / beginnings_in_capacity ? beginning_ : latest_) += line;
    if (latest_.size() <= capacity_bytes_) return;
    const size_t oldest_quarter = latest_.find('\n', capacity_bytes_ / 4) + 1;
    latest_.erase(0, oldest_quarter);
    dropped_bytes_ += oldest_quarter;
}

std::string LinkLog::read(size_t& position) const {
    const std::scoped_lock lock(mutex_);
    const size_t latest_at = beginning_.size() + dropped_bytes_;
    std::string lines = beginning_.substr(std::min(position, beginning_.size()));
    if (dropped_bytes_ > 0 && position < latest_at) (lines += capture::omission) += '\n';
    lines += std::string_view(latest_).substr(position - std::min(position, latest_at));
    position = latest_at + latest_.size();
    return lines;
}

}  // namespace tactus
