#include "device/acquisition/acquisition.h"

#include <QElapsedTimer>
#include <QThread>
#include <QTimer>

#include <algorithm>
#include <mutex>

#include "core/signal/input_error.h"
#include "device/acquisition/recorder.h"
#include "device/acquisition/source.h"

namespace tactus {
namespace {

constexpr int running_tick_ms = 20;
constexpr int idle_tick_ms = 250;
constexpr double commit_every_s = 0.5;

}  // namespace

class Acquisition::Worker {
public:
    Worker(const std::vector<SourceSpec>& specs, std::function<void(Delivery)> deliver) : deliver_(std::move(deliver)) {
        clock_.start();
        for (const SourceSpec& spec : specs) {
            sources_.push_back(std::make_unique<Source>(
                sources_.size(), spec, [this] { return now_s(); }, [this](Delivery d) { take(std::move(d)); }));
        }
        publish();
        timer_.setTimerType(Qt::PreciseTimer);
        QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { tick(); });
        timer_.moveToThread(&thread_);
        thread_.setObjectName("acquisition");
        thread_.start();
    }

    ~Worker() {
        run([this] { stop(); });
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

    void start() {
        for (const auto& source : sources_) source->start();
        timer_.start(running_tick_ms);
    }

    void stop() {
        if (timer_.isActive()) {
            timer_.stop();
            for (const auto& source : sources_) source->stop();
        }
        stop_recording();
    }

    void start_recording(std::unique_ptr<Recorder> recorder, const std::filesystem::path& path) {
        stop_recording();
        recorder_ = std::move(recorder);
        recording_ = {.path = path, .running = true};
    }

    void stop_recording() {
        record([](Recorder& recorder) { recorder.finish(); });
        recorder_.reset();
        recording_.running = false;
    }

    Source& source(size_t index) { return *sources_.at(index); }

    AcquisitionStatus status() const {
        const std::scoped_lock lock(mutex_);
        return published_;
    }

private:
    double now_s() const { return static_cast<double>(clock_.nsecsElapsed()) / 1e9; }

    void tick() {
        for (const auto& source : sources_) source->tick();
        if (now_s() - committed_s_ >= commit_every_s) {
            committed_s_ = now_s();
            record([](Recorder& recorder) { recorder.commit(); });
        }
        const int interval_ms = std::ranges::any_of(sources_, &Source::is_running) ? running_tick_ms : idle_tick_ms;
        if (timer_.interval() != interval_ms) timer_.setInterval(interval_ms);
        publish();
    }

    void take(Delivery delivery) {
        record([&](Recorder& recorder) { recorder.add(delivery); });
        if (deliver_) deliver_(std::move(delivery));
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
    QElapsedTimer clock_;
    std::vector<std::unique_ptr<Source>> sources_;
    std::unique_ptr<Recorder> recorder_;
    RecordingStatus recording_;
    double committed_s_ = 0;
    mutable std::mutex mutex_;
    AcquisitionStatus published_;
    QThread thread_;
    QTimer timer_;
};

Acquisition::Acquisition(const std::vector<SourceSpec>& sources, std::function<void(Delivery)> deliver)
    : worker_(std::make_unique<Worker>(sources, std::move(deliver))) {}

Acquisition::~Acquisition() = default;

void Acquisition::start() {
    worker_->run([this] { worker_->start(); });
}

void Acquisition::stop() {
    worker_->run([this] { worker_->stop(); });
}

void Acquisition::start_recording(const std::filesystem::path& path) {
    auto recorder = std::make_unique<Recorder>(path);
    worker_->run([&] { worker_->start_recording(std::move(recorder), path); });
}

void Acquisition::stop_recording() {
    worker_->run([this] { worker_->stop_recording(); });
}

void Acquisition::adjust(size_t source, const std::string& setting, const std::string& value) {
    worker_->run([&] { worker_->source(source).adjust(setting, value); });
}

AcquisitionStatus Acquisition::status() const {
    return worker_->status();
}

}  // namespace tactus
