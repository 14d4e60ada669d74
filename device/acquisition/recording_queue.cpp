#include "device/acquisition/recording_queue.h"

#include "device/transport/host_clock.h"

namespace tactus {
namespace {

/// What a crash can lose.
constexpr double commit_every_s = 0.5;

/// A fast replay fills this in a moment, and is written without waiting for the next commit.
constexpr size_t eager_bytes = 4 << 20;

/// After Stop, with no disk that takes the rest. That leaves time to try the other places several times.
constexpr double giving_up_s = 6;

using Seconds = std::chrono::duration<double>;

}  // namespace

RecordingQueue::RecordingQueue(int number, ChoosePath choose_path, size_t capacity_bytes)
    : capacity_bytes_(capacity_bytes), started_s_(steady_s()), writing_since_s_(started_s_), status_{.number = number} {
    thread_ = std::thread([this, choose = std::move(choose_path)] {
        std::optional<InputError> failure;
        try {
            write_all(choose);
        } catch (const InputError& error) {
            failure = error;
        } catch (const std::exception& error) {
            failure = InputError(ErrorCause::system, status().files.path.native(), error.what());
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

void RecordingQueue::add(DatedEntry dated) {
    const std::scoped_lock lock(mutex_);
    if (status_.state != RecordingState::recording) return;

    // Once full it stays so until there is real room, or the recording would be all crumbs.
    const bool is_full = waiting_bytes_ > (lost_.empty() ? capacity_bytes_ : capacity_bytes_ / 2);
    if (auto* delivery = std::get_if<Delivery>(&dated.entry)) {
        count_duration(*delivery);
        if (is_full) return lose(std::move(*delivery));
        enqueue_lost();
    }
    if (!is_full || !std::holds_alternative<ClockPoll>(dated.entry)) enqueue(std::move(dated));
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
    const RecordingFiles& files = status_.files;
    delivery.block = {.first_sample = delivery.block.first_sample,
                      .gap_cause = std::string(files.is_troubled ? files.trouble->reason() : slow_disk_cause)};
    Block& gap = lost_.try_emplace(delivery.stream, delivery).first->second.block;
    gap.length = end - gap.first_sample;
}

void RecordingQueue::enqueue_lost() {
    for (auto& [stream, gap] : std::exchange(lost_, {})) enqueue({std::move(gap), utc_now_s()});
}

void RecordingQueue::enqueue(DatedEntry dated) {
    const size_t bytes = bytes_of(dated.entry);
    waiting_.push_back({std::move(dated), steady_s(), bytes});
    waiting_bytes_ += bytes;
    if (waiting_.size() == 1 || waiting_bytes_ > eager_bytes) wake_.notify_one();
}

void RecordingQueue::close() {
    const std::scoped_lock lock(mutex_);
    if (status_.state != RecordingState::recording) return;
    enqueue_lost();
    status_.state = RecordingState::closing;
    closed_s_ = steady_s();
    wake_.notify_one();
}

RecordingStatus RecordingQueue::status() const {
    const std::scoped_lock lock(mutex_);
    RecordingStatus status = status_;
    status.elapsed_s = std::max(status.duration_s, closed_s_.value_or(steady_s()) - started_s_);
    if (writing_since_s_) status.waiting_s = steady_s() - *writing_since_s_;
    return status;
}

bool RecordingQueue::is_half_full() const {
    const std::scoped_lock lock(mutex_);
    return waiting_bytes_ > capacity_bytes_ / 2;
}

void RecordingQueue::write_all(const ChoosePath& choose_path) {
    RecordingSeries series(choose_path(), [this](const RecordingFiles& files) {
        const std::scoped_lock lock(mutex_);
        status_.files = files;
    });
    while (const auto batch = take_batch())
        insist(series, [&](bool is_hurried) { return series.write(*batch, is_hurried); });
    insist(series, [&](bool) { return series.finish(); });
}

void RecordingQueue::insist(RecordingSeries& series, const std::function<bool(bool is_hurried)>& attempt) {
    for (bool is_hurried = false; !attempt(is_hurried);) {
        std::this_thread::sleep_for(Seconds(commit_every_s));
        const std::scoped_lock lock(mutex_);
        if (closed_s_ && std::min(series.troubled_s(), steady_s() - *closed_s_) > giving_up_s)
            throw InputError(*status_.files.trouble);
        is_hurried = closed_s_ || waiting_bytes_ > capacity_bytes_ / 2;
    }
}

/// One commit's worth, also after a stall, so that the file is the same as without one. It is empty while nothing
/// comes, and there is none at the end.
std::optional<std::vector<DatedEntry>> RecordingQueue::take_batch() {
    std::unique_lock lock(mutex_);
    writing_since_s_.reset();
    wake_.wait_for(lock, Seconds(commit_every_s), [&] { return closed_s_ || !waiting_.empty(); });
    const double since_s = waiting_.empty() ? steady_s() : waiting_.front().queued_s;
    writing_since_s_ = since_s;
    if (waiting_.empty()) return closed_s_ ? std::nullopt : std::optional(std::vector<DatedEntry>());
    wake_.wait_for(lock, Seconds(since_s + commit_every_s - steady_s()),
                   [&] { return closed_s_ || waiting_bytes_ > eager_bytes; });
    std::vector<DatedEntry> batch;
    for (size_t bytes = 0;
         !waiting_.empty() && waiting_.front().queued_s <= since_s + commit_every_s && bytes < eager_bytes;
         waiting_.pop_front()) {
        bytes += waiting_.front().bytes;
        waiting_bytes_ -= waiting_.front().bytes;
        batch.push_back(std::move(waiting_.front().dated));
    }
    return batch;
}

}  // namespace tactus
