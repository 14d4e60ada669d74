#include "device/network/alarm_outbox.h"

#include <algorithm>
#include <ranges>

namespace tactus {
namespace {

/// A long backlog goes in steps, so that the readings do not wait behind it.
constexpr int most_on_their_way = 20;

}  // namespace

void AlarmOutbox::add(MqttMessage message, bool is_running) {
    message.sequence = ++sequence_;
    latest_[message.topic] = {message, is_running};
    waiting_.push_back({std::move(message)});
    if (waiting_.size() <= most_waiting) return;
    const auto outdated = std::ranges::find_if(waiting_, [this](const Waiting& one) {
        return latest_[one.message.topic].message.sequence != one.message.sequence;
    });
    if (outdated != waiting_.end()) waiting_.erase(outdated);
}

bool AlarmOutbox::repeat(const std::string& topic) {
    const auto latest = latest_.find(topic);
    if (latest == latest_.end()) return false;
    if (std::ranges::none_of(waiting_, [&](const Waiting& one) { return one.message.topic == topic; }))
        waiting_.push_front({latest->second.message});
    return true;
}

void AlarmOutbox::start_over() {
    for (Waiting& one : waiting_) one.number.reset();
    for (const auto& [topic, latest] : latest_) {
        if (latest.is_running) repeat(topic);
    }
}

void AlarmOutbox::send(MqttLink& link) {
    for (Waiting& one : waiting_ | std::views::take(most_on_their_way)) {
        if (!one.number) one.number = link.publish(one.message);
    }
}

void AlarmOutbox::confirm(int number) {
    const auto sent = std::ranges::find(waiting_, number, &Waiting::number);
    if (sent != waiting_.end()) waiting_.erase(sent);
}

}  // namespace tactus
