#include "device/network/station.h"

#include "core/base/input_error.h"
#include "device/network/topics.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

constexpr double step_s = 0.05;
constexpr double between_judgements_s = 0.1;
constexpr double between_complaints_s = 10;

/// So that bed 2 comes before bed 10.
std::string sorting_key(std::string_view name) {
    constexpr size_t digits = 12;
    std::string key;
    for (size_t at = 0; at < name.size();) {
        const size_t length = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
        if (length > 0) key.append(digits - std::min(length, digits), '0');
        key += name.substr(at, std::max<size_t>(length, 1));
        at += std::max<size_t>(length, 1);
    }
    return key + '\0' + std::string(name);
}

/// A stored message that tells of nothing running is no reason to expect a bed.
bool introduces_bed(const BedMessage& message) {
    if (message.type == BedMessage::Type::alarm)
        return message.alarm.state == AlarmState::on ||
               (message.alarm.state == AlarmState::unknown && !message.is_retained);
    return !message.status.is_closed;
}

}  // namespace

Station::Station(const Broker& broker, Listener listener)
    : listener_(std::move(listener)),
      link_(broker, {all_beds_topics}, true),
      started_s_(boot_time_s()),
      connected_s_(started_s_) {}

void Station::start() {
    thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

void Station::run(const std::stop_token& stop) {
    for (double judged_s = 0; !stop.stop_requested();) {
        const MqttLink::News news = link_.wait(step_s);
        const double now_s = boot_time_s();
        std::vector<BedMessage> messages;
        for (const MqttMessage& message : news.messages) {
            try {
                if (std::optional<BedMessage> read = read_bed_message(message)) messages.push_back(std::move(*read));
            } catch (const InputError& error) {
                if (now_s - complained_s_ < between_complaints_s) continue;
                complained_s_ = now_s;
                listener_.tell(fmt::format("a message is left out: {}", error.what()));
            }
        }
        std::unique_lock lock(mutex_);
        for (const BedMessage& message : messages) take(message, now_s);
        if (now_s - judged_s >= between_judgements_s) judge(judged_s = now_s);
        std::vector<JsonLine> lines = std::exchange(lines_, {});
        const std::map<std::string, JsonLine> acknowledgements = std::exchange(acknowledgements_, {});
        lock.unlock();
        for (JsonLine& line : lines) listener_.print(std::move(line));
        for (const auto& [bed, line] : acknowledgements)
            link_.publish({.topic = bed_topic(bed, line.type),
                           .payload = line.text,
                           .qos = 1,
                           .expiry_s = static_cast<uint32_t>(stale_news_s)});
    }
}

void Station::take(const BedMessage& message, double now_s) {
    if (message.type == BedMessage::Type::acknowledge) return;
    const std::string key = sorting_key(message.bed);
    auto bed = beds_.find(key);
    if (bed == beds_.end()) {
        if (!introduces_bed(message)) return;
        if (beds_.size() == most_beds) {
            turned_away_s_ = now_s;
            return;
        }
        bed = beds_.try_emplace(key, message.bed, now_s).first;
    }
    bed->second.take(message, now_s, lines_);
}

void Station::judge(double now_s) {
    if (link_.is_connected()) connected_s_ = now_s;
    set_own_alarm(AlarmKind::broker_lost, now_s - connected_s_ >= stale_news_s ? link_.problem() : "", now_s);
    set_own_alarm(
        AlarmKind::overload,
        now_s - turned_away_s_ < RemoteBed::lost_after_s ? fmt::format("only {} beds are shown", most_beds) : "",
        now_s);
    for (auto& [key, bed] : beds_) bed.pass_time(now_s, lines_);
}

/// An empty detail ends it.
void Station::set_own_alarm(AlarmKind kind, const std::string& detail, double now_s) {
    const auto known = std::ranges::find(own_alarms_, alarm_info(kind).name, &WardAlarm::kind);
    const LineHead head{{}, now_s - started_s_};
    if (known == own_alarms_.end()) {
        if (!detail.empty()) lines_.push_back(alarm_line(head, own_alarms_.emplace_back(stations_alarm(kind, detail))));
    } else if (detail.empty()) {
        known->state = AlarmState::off;
        lines_.push_back(alarm_line(head, *known));
        own_alarms_.erase(known);
    } else {
        known->text = stations_alarm(kind, detail).text;
    }
}

WardState Station::collect() {
    const std::scoped_lock lock(mutex_);
    WardState state;
    state.own.status.alarms = own_alarms_;
    for (const auto& [key, bed] : beds_) state.beds.push_back(bed.report(boot_time_s()));
    return state;
}

std::vector<WaveStore::News> Station::read_waves(const std::string& bed, WaveCursor& cursor) {
    const std::scoped_lock lock(mutex_);
    const auto known = beds_.find(sorting_key(bed));
    return known == beds_.end() ? std::vector<WaveStore::News>() : known->second.waves().read(cursor, boot_time_s());
}

void Station::acknowledge(const BedReport& seen) {
    const std::scoped_lock lock(mutex_);
    if (seen.name.empty()) {
        for (WardAlarm& alarm : own_alarms_) alarm.is_acknowledged = true;
    }
    const auto bed = beds_.find(sorting_key(seen.name));
    if (bed == beds_.end()) return;
    if (bed->second.acknowledge(seen, boot_time_s())) acknowledgements_[seen.name] = acknowledgement_line(seen);
    if (bed->second.is_dismissed()) beds_.erase(bed);
}

}  // namespace tactus
