#include "device/acquisition/acquisition.h"

#include <QThread>
#include <QTimer>

#include <algorithm>
#include <ctime>
#include <mutex>

#include "core/base/input_error.h"
#include "core/base/random.h"
#include "device/acquisition/recorder.h"
#include "device/acquisition/source.h"

namespace tactus {
namespace {

/// Ticks come at random within this range, so that polls do not keep step with a radio's own intervals.
constexpr int shortest_tick_ms = 13;
constexpr int longest_tick_ms = 27;
constexpr int idle_tick_ms = 250;
constexpr int stop_command_ms = 250;
constexpr double commit_every_s = 0.5;

/// This clock is not changed with the wall clock, and runs on while the host sleeps.
double seconds_since_boot() {
    timespec now{};
    clock_gettime(CLOCK_BOOTTIME, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

class Acquisition::Worker {
public:
    Worker(std::function<void(Delivery)> deliver, std::function<void(const ClockPoll&)> announce)
        : deliver_(std::move(deliver)), announce_(std::move(announce)) {
        timer_.setTimerType(Qt::PreciseTimer);
        QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { tick(); });
        timer_.moveToThread(&thread_);
        thread_.setObjectName("acquisition");
        thread_.start();
    }

    ~Worker() {
        stop();
        thread_.quit();
        thread_.wait();
    }

    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    /// Does the job on the acquisition's thread, and waits for it.
    void run(const std::function<void()>& job) {
        const auto job_then_publish = [&] {
            job();
            publish();
        };
        QMetaObject::invokeMethod(&timer_, job_then_publish, Qt::BlockingQueuedConnection);
    }

    std::vector<SourceId> add(const std::vector<SourceSpec>& specs, const std::vector<SourceId>& replaced) {
        std::vector<std::unique_ptr<Source>> added;
        std::vector<SourceId> ids;
        for (const SourceSpec& spec : specs) {
            ids.push_back(next_id_++);
            added.push_back(std::make_unique<Source>(
                ids.back(), spec, [this] { return now_s(); }, [this](Delivery d) { take(std::move(d)); },
                [this](const ClockPoll& poll) { take(poll); }));
        }
        for (const SourceId id : replaced) remove(id);
        run([&] {
            for (auto& source : added) sources_.emplace_back(std::move(source))->start();
            timer_.start(shortest_tick_ms);
        });
        return ids;
    }

    void remove(SourceId id) {
        const auto is_it = [id](const auto& source) { return source->id() == id; };
        close(is_it);
        run([&] { std::erase_if(sources_, is_it); });
    }

    void stop() {
        if (!std::exchange(stopped_, true)) close([](const auto&) { return true; });
        run([this] {
            timer_.stop();
            stop_recording();
        });
    }

    void start_recording(std::unique_ptr<Recorder> recorder, const std::filesystem::path& path) {
        stop_recording();
        recorder_ = std::move(recorder);
        recording_ = {.path = path, .running = true};
        for (const auto& source : sources_) {
            for (const ClockPoll& poll : source->timing().recent_polls()) record([&](Recorder& r) { r.add(poll); });
            set_lag(source->id(), source->timing().lag_s());
        }
    }

    void stop_recording() {
        record([](Recorder& recorder) { recorder.finish(); });
        recorder_.reset();
        recording_.running = false;
    }

    void note(const std::string& kind, const std::string& text) {
        record([&](Recorder& recorder) { recorder.add(Note{now_s(), kind, text}); });
    }

    void adjust(SourceId id, const std::string& setting, const std::string& value) {
        for (const auto& source : sources_) {
            if (source->id() == id) source->adjust(setting, value);
        }
    }

    void set_lag(SourceId id, double lag_s) {
        for (const auto& source : sources_) {
            if (source->id() != id) continue;
            source->timing().set_lag(lag_s);
            record([&](Recorder& recorder) { recorder.set_lag(id, lag_s); });
        }
    }

    AcquisitionStatus status() const {
        const std::scoped_lock lock(mutex_);
        return published_;
    }

private:
    double now_s() const { return seconds_since_boot() - started_s_; }

    /// The thread goes on meanwhile, for a command to stop needs its event loop to get out.
    void close(const std::function<bool(const std::unique_ptr<Source>&)>& chosen) {
        bool said_something = false;
        run([&] {
            for (const auto& source : sources_) said_something |= chosen(source) && source->stop_streaming();
        });
        if (said_something) QThread::msleep(stop_command_ms);
        run([&] {
            for (const auto& source : sources_) {
                if (chosen(source)) source->stop();
            }
            if (std::ranges::all_of(sources_, chosen)) timer_.stop();
        });
    }

    void tick() {
        for (const auto& source : sources_) source->tick();
        if (now_s() - committed_s_ >= commit_every_s) {
            committed_s_ = now_s();
            record([](Recorder& recorder) { recorder.commit(); });
        }
        const auto dithered_ms =
            shortest_tick_ms + static_cast<int>(dither_.below(longest_tick_ms - shortest_tick_ms + 1));
        timer_.setInterval(std::ranges::any_of(sources_, &Source::is_running) ? dithered_ms : idle_tick_ms);
        publish();
    }

    void take(Delivery delivery) {
        record([&](Recorder& recorder) { recorder.add(delivery); });
        if (deliver_) deliver_(std::move(delivery));
    }

    void take(const ClockPoll& poll) {
        record([&](Recorder& recorder) { recorder.add(poll); });
        if (announce_) announce_(poll);
    }

    /// A recording that fails must not stop the monitor.
    void record(const std::function<void(Recorder&)>& step) {
        if (!recorder_) return;
        try {
            step(*recorder_);
            recording_.duration_s = recorder_->duration_s();
        } catch (const InputError& error) {
            recorder_.reset();
            recording_.running = false;
            recording_.problem = error.what();
        }
    }

    void publish() {
        AcquisitionStatus status{.recording = recording_};
        for (const auto& source : sources_) status.sources.push_back(source->status());
        const std::scoped_lock lock(mutex_);
        published_ = std::move(status);
    }

    std::function<void(Delivery)> deliver_;
    std::function<void(const ClockPoll&)> announce_;
    double started_s_ = seconds_since_boot();
    Random dither_{1};
    std::vector<std::unique_ptr<Source>> sources_;
    SourceId next_id_ = 0;
    bool stopped_ = false;
    std::unique_ptr<Recorder> recorder_;
    RecordingStatus recording_;
    double committed_s_ = 0;
    mutable std::mutex mutex_;
    AcquisitionStatus published_;
    QThread thread_;
    QTimer timer_;
};

Acquisition::Acquisition(std::function<void(Delivery)> deliver, std::function<void(const ClockPoll&)> announce)
    : worker_(std::make_unique<Worker>(std::move(deliver), std::move(announce))) {}

Acquisition::~Acquisition() = default;

std::vector<SourceId> Acquisition::add(const std::vector<SourceSpec>& sources, const std::vector<SourceId>& replaced) {
    return worker_->add(sources, replaced);
}

void Acquisition::remove(SourceId source) {
    worker_->remove(source);
}

void Acquisition::stop() {
    worker_->stop();
}

void Acquisition::start_recording(const std::filesystem::path& path) {
    auto recorder = std::make_unique<Recorder>(path);
    worker_->run([&] { worker_->start_recording(std::move(recorder), path); });
}

void Acquisition::stop_recording() {
    worker_->run([this] { worker_->stop_recording(); });
}

void Acquisition::note(const std::string& kind, const std::string& text) {
    worker_->run([&] { worker_->note(kind, text); });
}

void Acquisition::adjust(SourceId source, const std::string& setting, const std::string& value) {
    worker_->run([&] { worker_->adjust(source, setting, value); });
}

void Acquisition::set_lag(SourceId source, double lag_s) {
    worker_->run([&] { worker_->set_lag(source, lag_s); });
}

AcquisitionStatus Acquisition::status() const {
    return worker_->status();
}

}  // namespace tactus
