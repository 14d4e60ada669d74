// One recording: a bounded queue, and the thread that writes it to the disk.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "device/acquisition/recording_series.h"

namespace tactus {

inline constexpr std::string_view slow_disk_cause = "disk too slow";

enum class RecordingState : uint8_t { recording, closing, saved, failed };

struct RecordingStatus {
    int number = 0;  ///< counts a recorder's recordings from 1
    RecordingState state = RecordingState::recording;
    RecordingFiles files;
    double elapsed_s = 0;             ///< by the clock, which goes on through a gap, or by a fast replay's samples
    double duration_s = 0;            ///< of the samples, with those that still wait; 0 until one has come
    double waiting_s = 0;             ///< how long the oldest of what is not yet written has waited
    int64_t lost_samples = 0;         ///< that the queue had no room for; they are a gap
    std::optional<InputError> error;  ///< why it has failed: it was refused, or at its end no disk took the rest

    bool is_over() const { return state == RecordingState::saved || state == RecordingState::failed; }
};

/// Names the file, and may look at the disk to do so. Throws InputError.
using ChoosePath = std::function<std::filesystem::path()>;

/// Only the destructor waits for the disk.
class RecordingQueue {
public:
    /// Twenty minutes of twelve leads at 500 Hz.
    static constexpr size_t usual_capacity_bytes = 128 << 20;

    RecordingQueue(int number, ChoosePath choose_path, size_t capacity_bytes);
    ~RecordingQueue();
    RecordingQueue(const RecordingQueue&) = delete;
    RecordingQueue& operator=(const RecordingQueue&) = delete;

    /// While the queue is full, samples become a gap and polls are dropped. Ignored once the recording is closed.
    void add(DatedEntry dated);
    void close();

    RecordingStatus status() const;
    bool is_half_full() const;

private:
    struct Waiting {
        DatedEntry dated;
        double queued_s;
        size_t bytes;
    };

    void count_duration(const Delivery& delivery);
    void lose(Delivery delivery);
    void enqueue(DatedEntry dated);
    void enqueue_lost();
    void write_all(const ChoosePath& choose_path);
    void insist(RecordingSeries& series, const std::function<bool(bool is_hurried)>& attempt);
    std::optional<std::vector<DatedEntry>> take_batch();

    size_t capacity_bytes_;
    mutable std::mutex mutex_;
    std::condition_variable wake_;
    std::deque<Waiting> waiting_;
    size_t waiting_bytes_ = 0;
    double started_s_;
    std::optional<double> closed_s_;
    std::optional<double> writing_since_s_;
    std::map<std::shared_ptr<const StreamInfo>, int64_t> first_samples_;
    std::map<std::shared_ptr<const StreamInfo>, Delivery> lost_;  ///< one growing gap a stream, while it is full
    RecordingStatus status_;
    std::thread thread_;
};

}  // namespace tactus
