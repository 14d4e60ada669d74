#include "device/acquisition/recording_queue.h"

#include "device/acquisition/recording_file.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

/// What a crash can lose.
constexpr double commit_every_s = 0.5;

/// A fast replay fills this in a moment, and is written without waiting for the next commit.
constexpr size_t eager_bytes = 4 << 20;

/// A vector and its allocation, which outweigh the samples of a short block.
constexpr size_t bytes_per_channel = 48;

size_t bytes_of(const RecordingQueue::Entry& entry) {
    size_t bytes = sizeof(entry);
    if (const auto* delivery = std::get_if<Delivery>(&entry)) {
        for (const auto& counts : delivery->block.counts) bytes += bytes_per_channel + sizeof(double) * counts.size();
    }
    return bytes;
}

}  // namespace

RecordingQueue::RecordingQueue(int number, ChoosePath choose_path, size_t capacity_bytes)
    : capacity_bytes_(capacity_bytes), writing_since_s_(steady_s()), status_{.number = number} {
    thread_ = std::thread([this, choose = std::move(choose_path)] {
        std::optional<InputError> failure;
        try {
            write_all(choose);
        } catch (const InputError& error) {
            failure = error;
        } catch (const std::exception& error) {
            failure = InputError(ErrorCause::system, status().path.native(), error.what());
        }
        const std::scoped_lock lock(mutex_);
        status_.state = failure ? RecordingState::failed : RecordingState::saved;
        status_.error = failure;
        waiting_.clear();
        waiting_bytes_ = 0;
        writing_since_s_.reset();
    });
}

RecordingQueue::~RecordingQueue() {
    close();
    thread_.join();
}

void RecordingQueue::add(Entry entry) {
    const std::scoped_lock lock(mutex_);
    if (status_.state != RecordingState::recording) return;

    // Once full it stays so until there is real room, or the recording would be all crumbs.
    const bool is_full = waiting_bytes_ > (lost_.empty() ? capacity_bytes_ : capacity_bytes_ / 2);
    if (auto* delivery = std::get_if<Delivery>(&entry)) {
        count_duration(*delivery);
        if (is_full) return lose(std::move(*delivery));
        enqueue_lost();
    }
    if (!is_full || !std::holds_alternative<ClockPoll>(entry)) enqueue(std::move(entry));
}

void RecordingQueue::count_duration(const Delivery& delivery) {
    const int64_t first = first_samples_.try_emplace(delivery.stream, delivery.block.first_sample).first->second;
    if (status_.duration_s == 0 && delivery.block.is_gap()) return;
    status_.duration_s =
        std::max(status_.duration_s, static_cast<double>(delivery.block.end_sample() - first) / delivery.rate_hz);
}

void RecordingQueue::lose(Delivery delivery) {
    const int64_t end = delivery.block.end_sample();
    if (!delivery.block.is_gap()) status_.lost_samples += delivery.block.length;
    delivery.block = {.first_sample = delivery.block.first_sample, .gap_cause = std::string(slow_disk_cause)};
    Block& gap = lost_.try_emplace(delivery.stream, delivery).first->second.block;
    gap.length = end - gap.first_sample;
}

void RecordingQueue::enqueue_lost() {
    for (auto& [stream, gap] : std::exchange(lost_, {})) enqueue(std::move(gap));
}

void RecordingQueue::enqueue(Entry entry) {
    const size_t bytes = bytes_of(entry);
    waiting_.push_back({std::move(entry), steady_s(), bytes});
    waiting_bytes_ += bytes;
    if (waiting_.size() == 1 || waiting_bytes_ > eager_bytes) wake_.notify_one();
}

void RecordingQueue::close() {
    const std::scoped_lock lock(mutex_);
    if (status_.state != RecordingState::recording) return;
    enqueue_lost();
    status_.state = RecordingState::closing;
    wake_.notify_one();
}

RecordingStatus RecordingQueue::status() const {
    const std::scoped_lock lock(mutex_);
    RecordingStatus status = status_;
    if (writing_since_s_) status.waiting_s = steady_s() - *writing_since_s_;
    return status;
}

bool RecordingQueue::is_half_full() const {
    const std::scoped_lock lock(mutex_);
    return waiting_bytes_ > capacity_bytes_ / 2;
}

void RecordingQueue::write_all(const ChoosePath& choose_path) {
    const std::filesystem::path path = choose_path();
    RecordingFile file(path);
    {
        const std::scoped_lock lock(mutex_);
        status_.path = path;
    }
    for (std::vector<Waiting> batch = take_batch(); !batch.empty(); batch = take_batch()) {
        for (const Waiting& waiting : batch) {
            std::visit(
                [&]<typename Kind>(const Kind& entry) {
                    if constexpr (std::is_same_v<Kind, Lag>) {
                        file.set_lag(entry.source, entry.lag_s);
                    } else {
                        file.add(entry);
                    }
                },
                waiting.entry);
        }
        file.commit();
    }
    file.finish();
}

/// One commit's worth, also after a stall, so that the file is the same as without one. Empty at the end.
std::vector<RecordingQueue::Waiting> RecordingQueue::take_batch() {
    std::unique_lock lock(mutex_);
    writing_since_s_.reset();
    const auto is_closing = [this] { return status_.state != RecordingState::recording; };
    wake_.wait(lock, [&] { return is_closing() || !waiting_.empty(); });
    const double since_s = waiting_.empty() ? steady_s() : waiting_.front().queued_s;
    writing_since_s_ = since_s;
    wake_.wait_for(lock, std::chrono::duration<double>(since_s + commit_every_s - steady_s()),
                   [&] { return is_closing() || waiting_bytes_ > eager_bytes; });
    std::vector<Waiting> batch;
    for (size_t bytes = 0;
         !waiting_.empty() && waiting_.front().queued_s <= since_s + commit_every_s && bytes < eager_bytes;
         waiting_.pop_front()) {
        bytes += waiting_.front().bytes;
        waiting_bytes_ -= waiting_.front().bytes;
        batch.push_back(std::move(waiting_.front()));
    }
    return batch;
}

}  // namespace tactus
