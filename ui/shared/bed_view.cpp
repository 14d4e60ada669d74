#include "ui/shared/bed_view.h"

#include <QScopedValueRollback>

namespace tactus::ui {
namespace {

constexpr int frame_ms = 16;
constexpr int idle_frame_ms = 200;
constexpr int idle_after_ms = 1500;
constexpr int status_ms = 250;

}  // namespace

BedView::BedView(Bed& bed) : bed_(bed), subscription_(bed.subscribe()), now_(subscription_->take().back()) {
    frame_timer_.setTimerType(Qt::PreciseTimer);
    connect(&frame_timer_, &QTimer::timeout, this, &BedView::show_frame);
    for (QElapsedTimer* timer : {&since_frame_, &since_status_, &since_samples_}) timer->start();
    frame_timer_.start(frame_ms);
}

void BedView::request(QObject* owner, std::function<void(Bed&)> command, const Background::Done& done) {
    requests_.run(
        owner, [this, command = std::move(command)] { command(bed_); },
        [this, done](const QString& problem) {
            refresh();
            if (done) done(problem);
        });
}

void BedView::refresh() {
    take_snapshots(true);
}

void BedView::show_frame() {
    take_snapshots(since_status_.elapsed() >= status_ms);
    emit frame(static_cast<double>(since_frame_.restart()) / 1000);
    const int interval_ms = since_samples_.elapsed() < idle_after_ms ? frame_ms : idle_frame_ms;
    if (frame_timer_.interval() != interval_ms) frame_timer_.setInterval(interval_ms);
}

void BedView::take_snapshots(bool is_status_due) {
    // A slot may send a command. Its snapshot then waits its turn.
    if (is_taking_) return;
    const QScopedValueRollback taking(is_taking_, true);
    const SharedSnapshot before = now_;
    bool has_beat = false;
    for (const SharedSnapshot& snapshot : subscription_->take()) {
        const SharedSnapshot previous = std::exchange(now_, snapshot);
        const BedNews& news = snapshot->news;
        const bool has_other_sources = previous->sources_version != snapshot->sources_version;
        if (has_other_sources) emit sources_changed();
        emit news_came(news);
        if (std::ranges::any_of(news.streams, [](const StreamNews& one) { return !one.update.runs.empty(); }))
            since_samples_.restart();
        has_beat |= news.beat_announced;
        is_status_due |= has_other_sources || news.second_passed || !news.raised_alarms.empty() ||
                         !news.ended_alarms.empty() || !news.unknown_alarms.empty() || !news.phases.empty();
    }
    if (now_->limits != before->limits) emit limits_changed();
    if (has_beat) emit beat();
    if (!is_status_due) return;
    since_status_.restart();
    emit status_changed();
}

}  // namespace tactus::ui
