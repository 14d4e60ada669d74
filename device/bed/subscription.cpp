#include "device/bed/subscription.h"

namespace tactus {
namespace {

/// In trace values, of which a snapshot without any takes the room of a thousand. That is 32 MB, or over a minute.
constexpr size_t most_weight = 8'000'000;
constexpr size_t snapshot_weight = 1000;

size_t weight_of(const BedSnapshot& snapshot) {
    size_t weight = snapshot_weight;
    for (const StreamNews& stream : snapshot.news.streams) {
        for (const TraceRun& run : stream.update.runs) weight += run.values.size();
        for (const TraceRun& run : stream.update.derived_breathing) weight += run.values.size();
    }
    return weight;
}

}  // namespace

void Subscription::push(SharedSnapshot snapshot) {
    const std::scoped_lock lock(mutex_);
    weight_ += weight_of(*snapshot);
    waiting_.push_back(std::move(snapshot));
    for (; weight_ > most_weight && waiting_.size() > 1; waiting_.pop_front()) {
        weight_ -= weight_of(*waiting_.front());
        ++dropped_;
    }
}

std::vector<SharedSnapshot> Subscription::take() {
    const std::scoped_lock lock(mutex_);
    std::vector<SharedSnapshot> taken(std::move_iterator(waiting_.begin()), std::move_iterator(waiting_.end()));
    waiting_.clear();
    weight_ = 0;
    return taken;
}

int64_t Subscription::dropped_snapshots() const {
    const std::scoped_lock lock(mutex_);
    return dropped_;
}

}  // namespace tactus
