// Decides which technical alarm conditions hold: those of the links, the analysis and the recording.
#pragma once

#include "device/bed/snapshot.h"

namespace tactus {

/// Those of one kind are joined into one.
void add_condition(std::vector<Condition>& conditions, AlarmKind kind, std::string_view detail);

class TechnicalConditions {
public:
    struct Equipment {
        std::span<const OpenSource> sources;
        std::span<const SourceId> stalled_sources;
        AnalysisLoad load;
        std::span<const RecordingStatus> recordings;
    };

    /// Adds to the conditions.
    void judge(const Equipment& equipment, std::vector<Condition>& conditions);

    /// Nothing puts a failed recording right, so its alarm lasts until this.
    void acknowledge() { acknowledged_recording_ = failed_recording_; }

private:
    void judge_recordings(std::span<const RecordingStatus> recordings, std::vector<Condition>& conditions);

    std::map<int, int> troubles_;  ///< of each recording, at the last look
    int64_t skipped_samples_ = 0;
    int failed_recording_ = 0;
    int acknowledged_recording_ = 0;
};

}  // namespace tactus
