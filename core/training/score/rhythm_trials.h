// Scores rhythms and alarms against public databases.
#pragma once

#include "core/training/score/trials.h"

namespace tactus {

/// The folders whose records are labelled with their rhythms.
inline constexpr std::array<std::string_view, 4> rhythm_databases{"mitdb", "handheld", "cudb", "vfdb"};

/// Fibrillation, second by second. Flutter is not judged for AF, nor tachycardia and noise for VF.
struct RhythmScore {
    Tally atrial;
    Tally ventricular;
    int64_t episodes = 0;  ///< of VF, ten seconds or longer
    int64_t caught = 0;
};

/// Whether an alarm is raised in a record's last 15 seconds.
struct AlarmScore {
    int64_t true_alarms = 0;
    int64_t kept = 0;
    int64_t false_alarms = 0;
    int64_t silenced = 0;
};

/// Both are live, on all leads.
RhythmScore run_rhythm_trial(const std::filesystem::path& folder, const ModelChoice& models_for);
AlarmScore run_alarm_trial(const std::filesystem::path& folder, const ModelChoice& models_for);

}  // namespace tactus
