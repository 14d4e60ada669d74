#include "device/acquisition/live_analysis.h"

#include <algorithm>
#include <utility>

namespace tactus {
namespace {

/// Half a minute of 16 leads at 2000 Hz.
constexpr size_t most_waiting_counts = 1'000'000;
constexpr size_t most_untaken_values = 4'000'000;

/// Even an empty entry takes room.
constexpr size_t entry_weight = 16;

size_t weight_of(const Delivery& delivery) {
    return entry_weight + delivery.block.counts.size() * delivery.block.length;
}

size_t weight_of(const TraceRun& run) {
    return entry_weight + run.values.size();
}

}  // namespace

LiveAnalysis::LiveAnalysis(FilterChoice filter)
    : filter_(filter), thread_([this](const std::stop_token& stop) { work(stop); }) {}

void LiveAnalysis::push(Delivery delivery) {
    const std::scoped_lock lock(mutex_);
    waiting_counts_ += weight_of(delivery);
    waiting_.push_back(std::move(delivery));
    while (waiting_counts_ > most_waiting_counts && waiting_.size() > 1) {
        waiting_counts_ -= weight_of(waiting_.front());
        skipped_samples_ += waiting_.front().block.length;
        waiting_.pop_front();
    }
    wake_.notify_one();
}

void LiveAnalysis::set_filter(FilterChoice filter) {
    const std::scoped_lock lock(mutex_);
    filter_ = filter;
    wake_.notify_one();
}

void LiveAnalysis::forget(SourceId source) {
    const std::scoped_lock lock(mutex_);
    forgotten_.insert(source);
    std::erase_if(news_, [&](const StreamNews& news) { return news.stream->source == source; });
}

std::vector<StreamNews> LiveAnalysis::take() {
    const std::scoped_lock lock(mutex_);
    std::vector<StreamNews> taken;
    taken.reserve(news_.size());
    for (StreamNews& news : news_) {
        taken.push_back({news.stream, news.rate_hz, std::exchange(news.update, {}), news.readings, news.latest});
        news.weight = 0;
    }
    return taken;
}

int64_t LiveAnalysis::skipped_samples() const {
    const std::scoped_lock lock(mutex_);
    return skipped_samples_;
}

void LiveAnalysis::work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    FilterChoice applied = filter_;
    while (wake_.wait(lock, stop, [&] { return !waiting_.empty() || filter_ != applied; }) && !stop.stop_requested()) {
        streams_.remove_if([&](const Stream& stream) { return forgotten_.contains(stream.info->source); });
        if (filter_ != applied) {
            applied = filter_;
            lock.unlock();
            for (Stream& stream : streams_) {
                MonitorUpdate update;
                stream.monitor.set_filter(applied, update);
                publish(stream, std::move(update));
            }
        } else {
            const Delivery delivery = std::move(waiting_.front());
            waiting_.pop_front();
            waiting_counts_ -= weight_of(delivery);
            lock.unlock();
            analyze(delivery, applied);
        }
        lock.lock();
    }
}

void LiveAnalysis::analyze(const Delivery& delivery, FilterChoice filter) {
    auto stream = std::ranges::find(streams_, delivery.stream, &Stream::info);
    if (stream == streams_.end())
        stream = streams_.insert(stream, {delivery.stream, {delivery.stream->channels, filter}});
    MonitorUpdate update;
    stream->monitor.push(delivery.block, delivery.rate_hz, update);
    stream->latest = {delivery.block.first_sample, delivery.times.first_s};
    publish(*stream, std::move(update));
}

void LiveAnalysis::publish(const Stream& stream, MonitorUpdate update) {
    Readings readings = stream.monitor.readings();
    const std::scoped_lock lock(mutex_);
    if (forgotten_.contains(stream.info->source)) return;
    auto news = std::ranges::find(news_, stream.info, &StreamNews::stream);
    if (news == news_.end()) news = news_.insert(news, {stream.info});
    if (news->weight > most_untaken_values) *news = {stream.info};
    news->rate_hz = stream.monitor.channels()[0].rate_hz;
    news->readings = std::move(readings);
    news->latest = stream.latest;
    for (TraceRun& run : update.runs) {
        news->weight += weight_of(run);
        news->update.runs.push_back(std::move(run));
    }
    news->update.marks.insert(news->update.marks.end(), update.marks.begin(), update.marks.end());
    news->update.events.insert(news->update.events.end(), update.events.begin(), update.events.end());
    news->update.beats += update.beats;
}

}  // namespace tactus
