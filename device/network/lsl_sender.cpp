#include "device/network/lsl_sender.h"

#include <QString>
#include <QSysInfo>

#include "core/base/input_error.h"

namespace tactus {
namespace {

constexpr std::chrono::milliseconds sending_interval{10};

/// A beat is listed when the next has come, which after a pause may be this late.
constexpr double longest_beat_delay_s = 60;

/// Past this the oldest samples go, which a reader sees in the stamps.
constexpr size_t most_waiting_blocks = 10000;

LslOutlet::Identity identity_of(const std::string& bed, const std::string& what) {
    const std::string name = fmt::format("Tactus-{}-{}", bed, what);
    return {name, name + '@' + QSysInfo::machineHostName().toStdString()};
}

std::string what_it_holds(std::span<const Channel> channels) {
    return std::string(channel_kind_name(std::ranges::min(channels, {}, &Channel::kind).kind()));
}

}  // namespace

class LslSender::Inbox : public DeliverySink {
public:
    void add(const Delivery& delivery) override {
        if (delivery.block.is_gap() || delivery.stream->capture_samples > 0) return;
        const std::scoped_lock lock(mutex_);
        if (waiting_.size() == most_waiting_blocks) waiting_.pop_front();
        waiting_.push_back(delivery);
    }

    std::deque<Delivery> take() {
        const std::scoped_lock lock(mutex_);
        return std::exchange(waiting_, {});
    }

private:
    std::mutex mutex_;
    std::deque<Delivery> waiting_;
};

LslSender::LslSender(Bed& bed, const std::string& bed_name, std::function<void(std::string_view)> tell)
    : bed_(bed),
      bed_name_(bed_name),
      tell_(std::move(tell)),
      beats_(LslOutlet::for_markers(identity_of(bed_name, "beats"), std::array{"label"})),
      alarms_(LslOutlet::for_markers(identity_of(bed_name, "alarms"), std::array{"kind", "state", "priority"})),
      inbox_(std::make_shared<Inbox>()),
      subscription_(bed.subscribe()) {
    bed.attach(inbox_);
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

void LslSender::run(const std::stop_token& stop) {
    for (bool is_last = false; !is_last;) {
        is_last = stop.stop_requested();

        // In this order, the samples of every beat in the snapshots have been sent before it.
        const std::vector<SharedSnapshot> snapshots = subscription_->take();
        const double offset_s = lsl_offset_s();
        for (const Delivery& delivery : inbox_->take()) send_samples(delivery, offset_s);
        for (const SharedSnapshot& snapshot : snapshots) send_news(*snapshot, offset_s);
        if (!snapshots.empty()) forget_closed_sources();
        std::this_thread::sleep_for(sending_interval);
    }
}

/// It changes when the computer sleeps, since only the bed's clock runs on. The largest of three leaves out a try in
/// which this thread was interrupted.
double LslSender::lsl_offset_s() const {
    const auto read = [this] {
        const double lsl_s = lsl::library().local_clock();
        return lsl_s - bed_.now_s();
    };
    return std::max({read(), read(), read()});
}

void LslSender::forget_closed_sources() {
    const SharedSnapshot now = bed_.snapshot();
    std::erase_if(streams_, [&](const auto& entry) { return !find_source(now->sources, entry.first->source); });
}

LslSender::Stream& LslSender::stream_of(const Delivery& delivery) {
    if (const auto known = streams_.find(delivery.stream); known != streams_.end()) return known->second;
    const std::string kind = what_it_holds(delivery.stream->channels);
    Stream stream{kind};
    const auto is_taken = [&](const auto& entry) { return entry.second.name == stream.name; };
    forget_closed_sources();
    for (int number = 2; std::ranges::any_of(streams_, is_taken); ++number)
        stream.name = fmt::format("{}-{}", kind, number);
    try {
        stream.outlet = LslOutlet::for_signals(identity_of(bed_name_, stream.name), delivery.stream->channels);
    } catch (const InputError& error) {
        tell_(error.what());
    }
    return streams_.emplace(delivery.stream, std::move(stream)).first->second;
}

void LslSender::send_samples(const Delivery& delivery, double offset_s) {
    Stream& stream = stream_of(delivery);
    const Block& block = delivery.block;
    stream.times[block.first_sample] = delivery.times;
    while (stream.times.begin()->second.first_s < delivery.times.first_s - longest_beat_delay_s)
        stream.times.erase(stream.times.begin());
    if (!stream.outlet) return;
    const std::vector<Channel>& channels = delivery.stream->channels;
    std::vector<double> values;
    std::vector<double> stamps_s;
    for (int64_t i = 0; i < block.length; ++i) {
        stamps_s.push_back(delivery.times.at(i) + offset_s);
        for (size_t channel = 0; channel < channels.size(); ++channel)
            values.push_back(channels[channel].to_physical(block.counts[channel][i]));
    }
    stream.outlet->push(values, stamps_s);
}

void LslSender::send_news(const BedSnapshot& snapshot, double offset_s) {
    const BedNews& news = snapshot.news;
    for (const BedBeat& beat : news.beats) {
        const auto stream = streams_.find(beat.stream);
        if (stream == streams_.end()) continue;
        const std::map<int64_t, SampleTimes>& times = stream->second.times;
        auto block = times.upper_bound(static_cast<int64_t>(beat.sample));
        if (block != times.begin()) --block;
        const double time_s =
            block->second.first_s + (beat.sample - static_cast<double>(block->first)) * block->second.spacing_s;
        beats_.push(std::array{std::string(1, beat.label)}, time_s + offset_s);
    }
    for (const auto& [alarms, state] :
         {std::pair(&news.unknown_alarms, "unknown"), {&news.ended_alarms, "off"}, {&news.raised_alarms, "on"}}) {
        for (const Alarm& alarm : *alarms) {
            const std::array<std::string, 3> texts{std::string(alarm_info(alarm.kind).name), state,
                                                   std::string(priority_name(alarm.priority()))};
            alarms_.push(texts, snapshot.clock_s + offset_s);
        }
    }
}

}  // namespace tactus
