#include "device/acquisition/recent_leads.h"

#include <algorithm>

#include "core/resting/twelve_leads.h"

namespace tactus {
namespace {

/// Sources that were closed leave their last seconds behind.
constexpr size_t most_sources = 16;

}  // namespace

void RecentLeads::add(const Delivery& delivery) {
    const StreamInfo& stream = *delivery.stream;
    if (stream.channels.size() < 2 || stream.capture_samples > 0) return;
    const std::scoped_lock lock(mutex_);
    if (const auto known = kept_.find(stream.source); known == kept_.end() || known->second.stream != delivery.stream) {
        const size_t leads = resting::count_standard_leads(stream.channels);
        if (leads < 2 || (known != kept_.end() && leads < known->second.standard_leads)) return;
        if (kept_.size() >= most_sources) kept_.erase(kept_.begin());
        kept_[stream.source] = {delivery.stream, leads};
    }
    Kept& kept = kept_[stream.source];
    kept.rate_hz = delivery.rate_hz;

    // A replay that is wound back starts again.
    if (!kept.blocks.empty() && delivery.block.first_sample != kept.blocks.back().end_sample()) kept.blocks.clear();
    kept.blocks.push_back(delivery.block);
    const int64_t first_needed = delivery.block.end_sample() - std::llround(resting::length_s * kept.rate_hz) - 1;
    while (kept.blocks.front().end_sample() < first_needed) kept.blocks.pop_front();
}

void RecentLeads::clear() {
    const std::scoped_lock lock(mutex_);
    kept_.clear();
}

std::unique_ptr<MemoryRecord> RecentLeads::take(SourceId source, RecordInfo info) const {
    const std::scoped_lock lock(mutex_);
    const auto found = kept_.find(source);
    if (found == kept_.end()) return nullptr;
    const Kept& kept = found->second;
    const int64_t count = std::llround(resting::length_s * kept.rate_hz);
    const int64_t first = kept.blocks.back().end_sample() - count;
    if (first < kept.blocks.front().first_sample) return nullptr;
    info.channels = kept.stream->channels;
    std::vector<std::vector<double>> values(info.channels.size(), std::vector<double>(count, missing_sample));
    for (Channel& channel : info.channels) channel.rate_hz = kept.rate_hz;
    for (const Block& block : kept.blocks) {
        for (size_t channel = 0; channel < block.counts.size(); ++channel) {
            for (int64_t sample = std::max(first, block.first_sample); sample < block.end_sample(); ++sample)
                values[channel][sample - first] =
                    info.channels[channel].to_physical(block.counts[channel][sample - block.first_sample]);
        }
    }
    return std::make_unique<MemoryRecord>(std::move(info), std::move(values));
}

}  // namespace tactus
