#include "device/network/publisher.h"

#include "core/base/input_error.h"
#include "device/network/random_token.h"
#include "device/network/remote_bed.h"
#include "device/network/topics.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

constexpr double step_s = 0.05;
constexpr double between_waves_s = 0.2;

/// A station raises its own alarm after as long.
constexpr double lost_after_s = RemoteBed::lost_after_s;

/// When a broker comes back, its subscribers need a moment to return, or they would miss the alarms of its absence.
/// The status does not wait, so a station shows a running alarm at once.
constexpr double subscribers_return_s = 2.5;
constexpr double longest_first_connection_s = 1;
constexpr double longest_closing_s = 1;

/// So that a broker does not keep beds for ever that are long gone.
constexpr uint32_t a_day_s = 24 * 3600;
constexpr uint32_t last_words_s = 60;

}  // namespace

Publisher::Publisher(Bed& bed, std::string bed_name, const Broker& broker, Choice choice,
                     std::function<void(std::string_view)> tell)
    : bed_(bed),
      name_(std::move(bed_name)),
      choice_(choice),
      tell_(std::move(tell)),
      sender_(random_token()),
      broker_text_(broker.text()),
      link_(broker, {bed_topic(name_, "status"), bed_topic(name_, "alarm/+"), bed_topic(name_, "acknowledge")}, false),
      subscription_(bed.subscribe()),
      now_(bed.snapshot()),
      echo_s_(steady_s()),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Publisher::run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        follow_link();
        follow_bed();
        send_waves();
        judge_link();
    }
    close();
}

void Publisher::follow_link() {
    const MqttLink::News news = link_.wait(step_s);
    if (news.has_connected) {
        const bool is_return = connected_s_ > 0 || steady_s() - echo_s_ > longest_first_connection_s;
        connected_s_ = steady_s();
        holds_alarms_until_s_ = is_return ? connected_s_ + subscribers_return_s : 0;
        outbox_.start_over();
        sent_status_.reset();
    }
    for (const int number : news.confirmed) outbox_.confirm(number);
    for (const MqttMessage& message : news.messages) {
        try {
            if (const std::optional<BedMessage> read = read_bed_message(message)) take(*read);
        } catch (const InputError&) {
            // A station tells of those.
        }
    }
}

void Publisher::take(const BedMessage& message) {
    using enum BedMessage::Type;
    const bool is_own = message.sender == sender_;
    if (message.type == alarm) {
        left_over_.erase(message.alarm.kind);
        if (!is_own && message.alarm.state != AlarmState::off && left_over_.size() < alarm_infos.size())
            left_over_[message.alarm.kind] = message.alarm;
    }
    if (message.is_retained) return;
    if (message.type == status && !message.status.is_closed) (is_own ? echo_s_ : twin_s_) = steady_s();
    if (message.type == acknowledge && choice_.allows_acknowledging && message.text == sender_)
        bed_.acknowledge_up_to(message.alarm.id);
}

void Publisher::follow_bed() {
    bool is_status_due = false;
    for (const SharedSnapshot& snapshot : subscription_->take()) {
        now_ = snapshot;
        is_status_due |= now_->news.second_passed;
        if (now_->news.discharged) waves_.clear();
        for (const Wave& wave : picker_.take(*now_)) waves_.add(wave, steady_s());
        for (const JsonLine& line : json_lines(name_, *now_)) {
            const bool is_running = std::ranges::any_of(now_->alarms, [&](const Alarm& alarm) {
                return !alarm.is_over && alarm_info(alarm.kind).name == line.alarm_kind;
            });
            line.is_alarm() ? queue(line, is_running, is_running ? 0 : a_day_s) : send(line);
        }
    }
    send_alarms();

    // The seconds do not pass until a source has been opened.
    send_status(is_status_due || (now_->elapsed_s == 0 && steady_s() - status_sent_s_ >= 1));
}

void Publisher::queue(const JsonLine& alarm, bool is_running, uint32_t expiry_s) {
    outbox_.add({.topic = bed_topic(name_, "alarm/" + alarm.alarm_kind),
                 .payload = alarm.text,
                 .sender = sender_,
                 .is_retained = true,
                 .qos = 1,
                 .expiry_s = expiry_s},
                is_running);
}

/// It is dropped where it would come late.
void Publisher::send(const JsonLine& line, bool is_retained) {
    if (link_.is_backed_up()) return;
    link_.publish({bed_topic(name_, line.type), line.text, sender_, outbox_.sequence(), is_retained, 0,
                   is_retained ? a_day_s : static_cast<uint32_t>(stale_news_s)});
}

void Publisher::send_alarms() {
    // An earlier run of this bed may have died with alarms on. They are ended once it is plain that it is gone.
    if (link_.is_connected() && steady_s() - std::max(connected_s_, twin_s_) > stale_news_s) {
        for (auto& [kind, alarm] : std::exchange(left_over_, {})) {
            alarm.state = AlarmState::off;
            if (!outbox_.repeat(bed_topic(name_, "alarm/" + kind)))
                queue(alarm_line({name_, now_->time_s}, alarm), false, a_day_s);
        }
    }
    if (steady_s() >= holds_alarms_until_s_) outbox_.send(link_);
}

void Publisher::send_status(bool is_due, bool is_closed) {
    BedStatus status = status_of(*now_);
    status.may_acknowledge = choice_.allows_acknowledging;
    status.is_closed = is_closed;
    if (!choice_.shows_subject || is_closed) status.subject.clear();
    if (!is_due && status == sent_status_) return;
    send(status_line({name_, now_->time_s}, status), true);
    sent_status_ = std::move(status);
    status_sent_s_ = steady_s();
}

void Publisher::send_waves() {
    if (steady_s() - waves_sent_s_ < between_waves_s) return;
    waves_sent_s_ = steady_s();
    for (const auto& [wave, is_new_trace] : waves_.read(sent_waves_, steady_s()))
        send(wave_line({name_, now_->time_s}, wave, is_new_trace));
}

void Publisher::judge_link() {
    std::vector<Condition> conditions;
    if (steady_s() - twin_s_ < lost_after_s) conditions.push_back({AlarmKind::duplicate_bed});

    // A broker drops what its access rules forbid, and says nothing.
    const bool is_lost = steady_s() - echo_s_ > lost_after_s;
    const std::string problem = !is_lost                ? ""
                                : !link_.is_connected() ? link_.problem()
                                : steady_s() - connected_s_ < 1
                                    ? told_
                                    : broker_text_ + ": does not pass this bed's messages on";
    if (is_lost) conditions.push_back({AlarmKind::broker_lost, problem});
    bed_.set_network_conditions(std::move(conditions));
    if (std::exchange(told_, problem) != problem)
        tell_(fmt::format("bed '{}': {}", name_, problem.empty() ? broker_text_ + ": connected" : problem));
}

void Publisher::close() {
    follow_bed();
    for (BedStatus status = status_of(*now_); WardAlarm & alarm : status.alarms) {
        if (alarm.state == AlarmState::off) continue;
        alarm.state = AlarmState::unknown;
        queue(alarm_line({name_, now_->time_s}, alarm), false, last_words_s);
    }
    for (const double end_s = steady_s() + longest_closing_s;
         link_.is_connected() && !outbox_.is_empty() && steady_s() < end_s;) {
        outbox_.send(link_);
        for (const int number : link_.wait(step_s).confirmed) outbox_.confirm(number);
    }
    send_status(true, true);

    // Closing a socket with unread bytes resets it, and the broker could then lose that last message.
    link_.wait(step_s);
    bed_.set_network_conditions({});
}

}  // namespace tactus
