// What a station knows of one bed's name, from the messages under it and from their absence.
#pragma once

#include <map>
#include <set>

#include "device/network/bed_json.h"
#include "device/network/bed_message.h"

namespace tactus {

/// It reads no clock. Each call that takes `lines` adds those that a station prints.
class RemoteBed {
public:
    static constexpr double lost_after_s = 5;

    using Lines = std::vector<JsonLine>;

    RemoteBed(std::string name, double now_s) : name_(std::move(name)), heard_s_(now_s) {}

    void take(const BedMessage& message, double now_s, Lines& lines);
    void pass_time(double now_s, Lines& lines);

    BedReport report(double now_s) const;
    const WaveStore& waves() const { return waves_; }

    /// Quiets here what the bed cannot be asked about: the station's own alarms, those that are over, and all of a lost
    /// bed's until it is back. Returns whether the bed is to be asked too.
    bool acknowledge(const BedReport& seen, double now_s);

    /// It was closed or has never been heard live, and somebody has acknowledged that.
    bool is_dismissed() const { return is_dismissed_; }

private:
    /// One run of one program.
    struct Sender {
        std::string id;
        std::optional<double> first_s;  ///< of its live messages
        double heard_s = -INFINITY;
        double readings_s = -INFINITY;
        double time_s = 0;  ///< its own, when it was last heard
        BedReadings readings;
        BedStatus status;
        int64_t status_sequence = 0;
        int64_t alarm_sequence = 0;  ///< the highest that has come
        int64_t printed_sequence = 0;
        double caught_up_s = 0;  ///< when no alarm message was last known to be on its way
    };

    using AlarmKey = std::tuple<std::string, int64_t, AlarmState>;

    Sender& sender_of(const BedMessage& message);
    const Sender& newest() const;
    bool is_lost(double now_s) const { return now_s - heard_s_ >= lost_after_s; }
    bool has_twins(double now_s) const { return now_s - twins_s_ < lost_after_s; }
    void hear(Sender& sender, const BedMessage& message, double now_s, Lines& lines);
    void take_alarm(Sender& sender, const BedMessage& message, Lines& lines);
    WardAlarm lost_alarm() const;
    std::vector<WardAlarm> alarms(double now_s) const;
    LineHead head(double now_s) const;
    void tell(const WardAlarm& alarm, LineHead head, Lines& lines);
    void tell_differences(double now_s, Lines& lines);

    std::string name_;
    std::vector<Sender> senders_;
    double heard_s_;
    double twins_s_ = -INFINITY;  ///< when two senders were last seen to take turns
    WaveStore waves_;
    std::map<std::string, WardAlarm> told_;  ///< by kind, those that the printed lines leave running
    bool has_told_numbers_ = false;
    std::set<AlarmKey> quieted_;
    bool is_dismissed_ = false;
};

}  // namespace tactus
