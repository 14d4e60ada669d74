#include "device/bed/live_analysis.h"

#include <algorithm>
#include <utility>

#include "device/transport/host_clock.h"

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

LiveAnalysis::LiveAnalysis(std::function<void()> has_news)
    : has_news_(std::move(has_news)), thread_([this](const std::stop_token& stop) { work(stop); }) {}

void LiveAnalysis::push(Delivery delivery) {
    const std::scoped_lock lock(mutex_);
    waiting_counts_ += weight_of(delivery);
    waiting_.push_back({std::move(delivery), boot_time_s(), steady_s()});
    while (waiting_counts_ > most_waiting_counts && waiting_.size() > 1) {
        waiting_counts_ -= weight_of(waiting_.front().delivery);
        skipped_samples_ += waiting_.front().delivery.block.length;
        waiting_.pop_front();
    }
    wake_.notify_one();
}

void LiveAnalysis::set_filter(FilterChoice filter) {
    const std::scoped_lock lock(mutex_);
    is_redraw_due_ |= std::exchange(filter_, filter) != filter;
    wake_.notify_one();
}

void LiveAnalysis::redraw() {
    const std::scoped_lock lock(mutex_);
    is_redraw_due_ = true;
    wake_.notify_one();
}

void LiveAnalysis::forget(SourceId source) {
    const std::scoped_lock lock(mutex_);
    forgotten_.insert(source);
    std::erase_if(news_, [&](const StreamNews& news) { return news.stream->source == source; });
}

void LiveAnalysis::start_afresh() {
    const std::scoped_lock lock(mutex_);
    are_streams_void_ = true;
    waiting_.clear();
    waiting_counts_ = 0;
    news_.clear();
}

std::vector<StreamNews> LiveAnalysis::take() {
    const std::scoped_lock lock(mutex_);
    std::vector<StreamNews> taken;
    taken.reserve(news_.size());
    for (StreamNews& news : news_) {
        taken.push_back(
            {news.stream, news.rate_hz, std::exchange(news.update, {}), news.readings, news.latest, news.heard_s});
        news.weight = 0;
    }
    return taken;
}

AnalysisLoad LiveAnalysis::load() const {
    const std::scoped_lock lock(mutex_);
    const std::optional<double> since_s =
        analysing_since_s_ || waiting_.empty() ? analysing_since_s_ : waiting_.front().queued_s;
    return {since_s ? steady_s() - *since_s : 0, skipped_samples_, !since_s};
}

void LiveAnalysis::work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, stop, [&] { return !waiting_.empty() || is_redraw_due_; }) && !stop.stop_requested()) {
        if (std::exchange(are_streams_void_, false)) streams_.clear();
        streams_.remove_if([&](const Stream& stream) { return forgotten_.contains(stream.info->source); });
        const FilterChoice applied = filter_;
        if (std::exchange(is_redraw_due_, false)) {
            lock.unlock();
            for (Stream& stream : streams_) {
                MonitorUpdate update;
                stream.monitor.set_filter(applied, update);
                publish(stream, std::move(update));
            }
        } else {
            const Waiting next = std::move(waiting_.front());
            waiting_.pop_front();
            waiting_counts_ -= weight_of(next.delivery);
            analysing_since_s_ = next.queued_s;
            lock.unlock();
            analyze(next, applied);
        }
        if (has_news_) has_news_();
        lock.lock();
        analysing_since_s_.reset();
    }
}

void LiveAnalysis::analyze(const Waiting& waiting, FilterChoice filter) {
    const Delivery& delivery = waiting.delivery;
    auto stream = std::ranges::find(streams_, delivery.stream, &Stream::info);
    if (stream == streams_.end())
        stream = streams_.insert(stream, {delivery.stream, {delivery.stream->channels, filter, patient_type_}});
    MonitorUpdate update;
    stream->monitor.set_patient_type(patient_type_);
    const double bpm = heart_bpm_;
    stream->monitor.set_heart_rate_elsewhere(bpm > 0 ? std::optional(bpm) : std::nullopt);
    stream->monitor.push(delivery.block, delivery.rate_hz, update);

    // A strap sends its motion apart from its ECG.
    for (Stream& other : streams_) {
        if (stream->monitor.step_hz() && &other != &*stream && other.info->source == stream->info->source)
            other.monitor.add_steps(*stream->monitor.step_hz());
    }
    stream->latest = {delivery.block.first_sample, delivery.times.first_s};
    stream->heard_s = waiting.heard_s;
    publish(*stream, std::move(update));
}

void LiveAnalysis::publish(const Stream& stream, MonitorUpdate update) {
    Readings readings = stream.monitor.readings();
    const std::scoped_lock lock(mutex_);
    if (forgotten_.contains(stream.info->source) || are_streams_void_) return;
    auto news = std::ranges::find(news_, stream.info, &StreamNews::stream);
    if (news == news_.end()) news = news_.insert(news, {stream.info});
    if (news->weight > most_untaken_values) *news = {stream.info};
    news->rate_hz = stream.monitor.channels()[0].rate_hz;
    news->readings = std::move(readings);
    news->latest = stream.latest;
    news->heard_s = stream.heard_s;
    for (const TraceRun& run : update.runs) news->weight += weight_of(run);
    for (const TraceRun& run : update.derived_breathing) news->weight += weight_of(run);
    news->update.append(std::move(update));
}

}  // namespace tactus
