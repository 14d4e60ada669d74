// All that a view can know of a bed at one moment.
#pragma once

#include "core/monitor/alarm_limits.h"
#include "core/monitor/phases.h"
#include "core/monitor/trend.h"
#include "device/acquisition/recording_queue.h"
#include "device/bed/history.h"
#include "device/bed/source_list.h"

namespace tactus {

struct PatientDetails {
    std::string name;  ///< or the subject's ID
    std::string notes;
};

struct BedBeat {
    double time_s = 0;
    char label = 'Q';
    std::shared_ptr<const StreamInfo> stream;
    double sample = 0;  ///< of its R peak in that stream
};

/// What has happened since the snapshot before.
struct BedNews {
    std::vector<StreamNews> streams;  ///< each belongs to one of the snapshot's sources
    std::vector<ClockPoll> polls;

    /// These two are of the stream that the readings come from. A beat is announced at once, and listed a beat later.
    bool beat_announced = false;
    std::vector<BedBeat> beats;

    std::vector<Alarm> ended_alarms;
    std::vector<Alarm> unknown_alarms;
    std::vector<Alarm> raised_alarms;
    std::optional<std::string> mark;  ///< its name
    std::vector<std::string> phases;  ///< that have begun; an empty name ends the protocol
    bool discharged = false;
    bool second_passed = false;  ///< the readings and the trend have been renewed
};

struct BedSnapshot {
    /// Both count from when the first source was opened. `time_s` runs ahead while a record is replayed faster than
    /// life, as a recording's times do.
    double elapsed_s = 0;
    double time_s = 0;
    double clock_s = 0;  ///< the same moment by Bed::now_s()

    std::vector<OpenSource> sources;
    int sources_version = 0;
    bool has_ended = false;  ///< every source is a record that has been played and analysed to its end

    Readings readings;
    std::shared_ptr<const Trend> trend;

    AlarmLimits limits;
    std::vector<Alarm> alarms;  ///< the most urgent first
    std::optional<Priority> sounding;
    double silence_left_s = 0;
    std::shared_ptr<const AlarmHistory::Entries> history;

    PatientDetails patient;
    PhaseProgress protocol;
    std::vector<RecordingStatus> recordings;  ///< as Recorder::status()

    BedNews news;

    bool is_recording() const { return !recordings.empty() && recordings.back().state == RecordingState::recording; }
};

using SharedSnapshot = std::shared_ptr<const BedSnapshot>;

}  // namespace tactus
