#include "device/acquisition/acquisition.h"

#include <QThread>
#include <QTimer>

#include <algorithm>
#include <mutex>

#include "core/base/random.h"
#include "device/acquisition/source.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

/// Ticks come at random within this range, so that polls do not keep step with a radio's own intervals.
constexpr int shortest_tick_ms = 13;
constexpr int longest_tick_ms = 27;
constexpr int large_block_ms = 100;
constexpr int idle_tick_ms = 250;

/// For a command to stop to reach the device.
constexpr int stop_command_ms = 250;

}  // namespace

class Acquisition::Thread {
public:
    Thread(Recorder& recorder, std::function<void(Delivery)> deliver, std::function<void(const ClockPoll&)> announce)
        : recorder_(recorder), deliver_(std::move(deliver)), announce_(std::move(announce)) {
        timer_.setTimerType(Qt::PreciseTimer);
        QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { tick(); });
        timer_.moveToThread(&thread_);
        thread_.setObjectName("acquisition");
        thread_.start();
    }

    ~Thread() {
        stop();
        thread_.quit();
        thread_.wait();
    }

    Thread(const Thread&) = delete;
    Thread& operator=(const Thread&) = delete;

    /// Does the job on the acquisition's thread, and waits for it.
    void run(const std::function<void()>& job) {
        const auto job_then_publish = [&] {
            job();
            publish();
        };
        QMetaObject::invokeMethod(&timer_, job_then_publish, Qt::BlockingQueuedConnection);
    }

    /// Has the job done to a source, and does not wait.
    void post(SourceId id, std::function<void(Source&)> job) {
        const auto find_and_do = [this, id, job = std::move(job)] {
            for (const auto& source : sources_) {
                if (source->id() == id) job(*source);
            }
        };
        QMetaObject::invokeMethod(&timer_, find_and_do, Qt::QueuedConnection);
    }

    void add(const std::vector<SourceSpec>& specs, const std::vector<SourceId>& replaced,
             const BeforeStart& before_start) {
        std::vector<std::unique_ptr<Source>> added;
        std::vector<SourceId> ids;
        const std::vector<KnownDevice> known = known_devices();
        for (const SourceSpec& spec : specs) {
            ids.push_back(next_id_++);
            added.push_back(std::make_unique<Source>(
                ids.back(), spec, [this] { return now_s(); }, [this](Delivery d) { take(std::move(d)); },
                [this](const ClockPoll& poll) { take(poll); }, known));
        }
        if (before_start) before_start(ids);
        for (const SourceId id : replaced) remove(id);
        run([&] {
            for (auto& source : added) {
                record_lag(*source);
                sources_.emplace_back(std::move(source))->start();
            }
            timer_.start(shortest_tick_ms);
        });
    }

    void remove(SourceId id) {
        const auto is_it = [id](const auto& source) { return source->id() == id; };
        close(is_it);
        run([&] { std::erase_if(sources_, is_it); });
        recorder_.forget(id);
    }

    void stop() {
        if (!std::exchange(stopped_, true)) close([](const auto&) { return true; });
        run([this] { timer_.stop(); });
        recorder_.stop();
    }

    std::vector<SourceStatus> status() const {
        const std::scoped_lock lock(mutex_);
        return published_;
    }

    void allow_large_blocks() { allows_large_blocks_ = true; }

    void set_known_devices(std::vector<KnownDevice> devices) {
        const std::scoped_lock lock(mutex_);
        known_ = std::move(devices);
    }

    double now_s() const { return boot_time_s() - started_s_; }

private:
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

    std::vector<KnownDevice> known_devices() const {
        const std::scoped_lock lock(mutex_);
        return known_;
    }

    /// Also when it changes, as it does when a search finds a device that has one stored.
    void record_lag(const Source& source) {
        const auto [recorded, is_new] = lags_s_.try_emplace(source.id(), source.lag_s());
        if (std::exchange(recorded->second, source.lag_s()) != source.lag_s() || is_new)
            recorder_.add(SourceLag{source.id(), source.lag_s()});
    }

    void tick() {
        for (const auto& source : sources_) {
            record_lag(*source);
            if (!source->is_fast_forward() || !recorder_.is_congested()) source->tick();
        }
        const auto dithered_ms =
            shortest_tick_ms + static_cast<int>(dither_.below(longest_tick_ms - shortest_tick_ms + 1));
        const int running_ms = allows_large_blocks_ && std::ranges::all_of(sources_, &Source::is_played_as_in_life)
                                   ? large_block_ms
                                   : dithered_ms;
        timer_.setInterval(std::ranges::any_of(sources_, &Source::is_running) ? running_ms : idle_tick_ms);
        publish();
    }

    void take(Delivery delivery) {
        recorder_.add(delivery);
        if (deliver_) deliver_(std::move(delivery));
    }

    void take(const ClockPoll& poll) {
        recorder_.add(poll);
        if (announce_) announce_(poll);
    }

    void publish() {
        std::vector<SourceStatus> status;
        status.reserve(sources_.size());
        for (const auto& source : sources_) status.push_back(source->status());
        const std::scoped_lock lock(mutex_);
        published_ = std::move(status);
    }

    Recorder& recorder_;
    std::function<void(Delivery)> deliver_;
    std::function<void(const ClockPoll&)> announce_;
    double started_s_ = boot_time_s();
    Random dither_{1};
    std::atomic<bool> allows_large_blocks_ = false;
    std::vector<std::unique_ptr<Source>> sources_;
    std::map<SourceId, double> lags_s_;
    SourceId next_id_ = 0;
    bool stopped_ = false;
    mutable std::mutex mutex_;
    std::vector<SourceStatus> published_;
    std::vector<KnownDevice> known_;
    QThread thread_;
    QTimer timer_;
};

Acquisition::Acquisition(std::function<void(Delivery)> deliver, std::function<void(const ClockPoll&)> announce)
    : thread_(std::make_unique<Thread>(recorder_, std::move(deliver), std::move(announce))) {}

Acquisition::~Acquisition() = default;

void Acquisition::add(const std::vector<SourceSpec>& sources, const std::vector<SourceId>& replaced,
                      const BeforeStart& before_start) {
    thread_->add(sources, replaced, before_start);
}

void Acquisition::remove(SourceId source) {
    thread_->remove(source);
}

void Acquisition::set_known_devices(std::vector<KnownDevice> devices) {
    thread_->set_known_devices(std::move(devices));
}

void Acquisition::allow_large_blocks() {
    thread_->allow_large_blocks();
}

void Acquisition::stop() {
    thread_->stop();
}

void Acquisition::adjust(SourceId source, const std::string& setting, const std::string& value) {
    thread_->post(source, [=](Source& open) { open.adjust(setting, value); });
}

void Acquisition::set_lag(SourceId source, double lag_s) {
    recorder_.add(SourceLag{source, lag_s});
    thread_->post(source, [=](Source& open) { open.set_lag(lag_s); });
}

std::vector<SourceStatus> Acquisition::status() const {
    return thread_->status();
}

double Acquisition::now_s() const {
    return thread_->now_s();
}

}  // namespace tactus
