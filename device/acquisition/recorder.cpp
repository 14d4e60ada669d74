#include "device/acquisition/recorder.h"

#include <algorithm>

#include "device/transport/host_clock.h"

namespace tactus {

RecordingQueue& Recorder::begin(ChoosePath choose_path, size_t capacity_bytes) {
    recordings_.remove_if([](const RecordingQueue& recording) { return recording.status().is_over(); });
    if (!recordings_.empty()) recordings_.back().close();
    return recordings_.emplace_back(++started_, std::move(choose_path), capacity_bytes);
}

void Recorder::start(ChoosePath choose_path, size_t capacity_bytes) {
    const std::scoped_lock lock(mutex_);
    RecordingQueue& recording = begin(std::move(choose_path), capacity_bytes);
    for (RecordingEntry& entry : prologue_.entries()) recording.add({std::move(entry)});
}

void Recorder::start_with_lead_in(ChoosePath choose_path) {
    const std::scoped_lock lock(mutex_);
    RecordingQueue& recording = begin(std::move(choose_path), RecordingQueue::usual_capacity_bytes);
    for (DatedEntry& dated : lead_in_.entries()) recording.add(std::move(dated));
}

void Recorder::keep_lead_in() {
    const std::scoped_lock lock(mutex_);
    lead_in_.enable();
}

void Recorder::clear_lead_in() {
    const std::scoped_lock lock(mutex_);
    lead_in_.clear();
}

void Recorder::start(const std::filesystem::path& path) {
    start([path] { return path; });
}

void Recorder::stop() {
    const std::scoped_lock lock(mutex_);
    if (!recordings_.empty()) recordings_.back().close();
}

void Recorder::add(RecordingEntry entry) {
    const std::scoped_lock lock(mutex_);
    prologue_.follow(entry);
    DatedEntry dated{std::move(entry), utc_now_s()};
    lead_in_.add(dated);
    if (!recordings_.empty()) recordings_.back().add(std::move(dated));
}

void Recorder::forget(SourceId source) {
    const std::scoped_lock lock(mutex_);
    prologue_.forget(source);
    lead_in_.forget(source);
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
