#include "device/acquisition/recorder.h"

#include <algorithm>

namespace tactus {
namespace {

/// Five minutes.
constexpr size_t polls_kept = 1200;

}  // namespace

void Recorder::start(ChoosePath choose_path, size_t capacity_bytes) {
    const std::scoped_lock lock(mutex_);
    recordings_.remove_if([](const RecordingQueue& recording) { return recording.status().is_over(); });
    if (!recordings_.empty()) recordings_.back().close();
    RecordingQueue& recording = recordings_.emplace_back(++started_, std::move(choose_path), capacity_bytes);
    for (const auto& [source, clock] : clocks_) {
        for (const ClockPoll& poll : clock.polls) recording.add(poll);
        recording.add(RecordingQueue::Lag{source, clock.lag_s});
    }
}

void Recorder::start(const std::filesystem::path& path) {
    start([path] { return path; });
}

void Recorder::stop() {
    const std::scoped_lock lock(mutex_);
    if (!recordings_.empty()) recordings_.back().close();
}

void Recorder::add(const Delivery& delivery) {
    const std::scoped_lock lock(mutex_);
    if (!recordings_.empty()) recordings_.back().add(delivery);
}

void Recorder::add(const Note& note) {
    const std::scoped_lock lock(mutex_);
    if (!recordings_.empty()) recordings_.back().add(note);
}

void Recorder::add(const ClockPoll& poll) {
    const std::scoped_lock lock(mutex_);
    std::deque<ClockPoll>& polls = clocks_[poll.source].polls;
    polls.push_back(poll);
    if (polls.size() > polls_kept) polls.pop_front();
    if (!recordings_.empty()) recordings_.back().add(poll);
}

void Recorder::set_lag(SourceId source, double lag_s) {
    const std::scoped_lock lock(mutex_);
    clocks_[source].lag_s = lag_s;
    if (!recordings_.empty()) recordings_.back().add(RecordingQueue::Lag{source, lag_s});
}

void Recorder::forget(SourceId source) {
    const std::scoped_lock lock(mutex_);
    clocks_.erase(source);
}

std::vector<RecordingStatus> Recorder::status() const {
    const std::scoped_lock lock(mutex_);
    std::vector<RecordingStatus> all;
    all.reserve(recordings_.size());
    for (const RecordingQueue& recording : recordings_) all.push_back(recording.status());
    return all;
}

bool Recorder::is_all_written() const {
    return std::ranges::all_of(status(), &RecordingStatus::is_over);
}

bool Recorder::is_congested() const {
    const std::scoped_lock lock(mutex_);
    return !recordings_.empty() && recordings_.back().is_half_full();
}

}  // namespace tactus
