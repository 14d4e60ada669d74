// Decides which stream a bed's numbers and beats come from, and when they are too old to show.
#pragma once

#include <map>

#include "core/monitor/alarm_board.h"
#include "device/bed/snapshot.h"

namespace tactus {

/// While a real device is open, simulations and replays beside it count for nothing.
class LiveReadings {
public:
    /// Numbers whose samples came longer ago than this are dashes.
    static constexpr double stale_after_s = 3;

    struct Now {
        double acquisition_s;  ///< on the clock of the streams
        double boot_time_s;
    };

    void set_patient_type(PatientType type) {
        patient_type_ = type;
        rate_limits_ = patient_info(type).limits;
    }

    /// Takes in the news's streams, and adds their beats to it. Beats are timed on the acquisition's clock, plus
    /// ahead_s().
    void update(std::span<const OpenSource> sources, Now now, BedNews& news);

    /// Of the stream that the heart rate on the screen comes from, with the pulse and breathing of any fresh stream.
    const Readings& chosen() const { return chosen_; }

    /// Of every stream that has signal and is no stored capture. One that is stale keeps its events alone: a late
    /// alarm is better than none.
    const std::vector<Readings>& live() const { return live_; }

    /// These and live() are for alarms. Where the sample rate is in doubt, they go by the one that is measured.
    std::optional<double> alarm_bpm() const { return alarm_bpm_; }
    const std::vector<Event>& new_events() const { return new_events_; }
    AlarmBoard::Sight sight() const { return sight_; }

    /// Some stream is a running waveform of the heart, from which a heart rate is expected.
    bool has_waveform() const { return has_waveform_; }

    /// Those that claim to be receiving, and yet nothing has come from them.
    const std::vector<SourceId>& stalled_sources() const { return stalled_; }

    /// How far fast replays have run ahead of the clock.
    double ahead_s() const { return ahead_s_; }

private:
    void take_for_alarms(const StreamNews& stream, const SourceStatus& source, bool is_fresh);
    void take_beats(const StreamNews& stream, BedNews& news);

    PatientType patient_type_ = PatientType::adult;
    RateLimits rate_limits_ = patient_info(PatientType::adult).limits;
    Readings chosen_;
    std::vector<Readings> live_;
    std::optional<double> alarm_bpm_;
    std::vector<Event> new_events_;
    AlarmBoard::Sight sight_ = AlarmBoard::Sight::no_source;
    bool has_waveform_ = false;
    std::vector<SourceId> stalled_;
    std::map<std::shared_ptr<const StreamInfo>, double> starts_s_;
    double ahead_s_ = 0;
    std::shared_ptr<const StreamInfo> beat_stream_;
    double last_beat_s_ = 0;
};

}  // namespace tactus
