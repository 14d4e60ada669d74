#include "device/bed/technical_conditions.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/analysis/analyzer.h"

namespace tactus {
namespace {

constexpr int low_battery_percent = 15;

/// Well over the half second between commits and an ordinary disk's hiccup, and soon enough to be told within 5 s.
constexpr double stalled_disk_s = 3;

/// Before the readings are old enough to turn to dashes.
constexpr double overloaded_s = 2;

/// The time within which a monitor must tell that it no longer watches.
constexpr double longest_without_data_s = 5;

bool is_lost(const OpenSource& source) {
    const LinkState state = source.status.state;
    const bool is_down = state == LinkState::silent || state == LinkState::lost || state == LinkState::refused ||
                         state == LinkState::unreadable || source.status.is_opening() || state == LinkState::waiting;
    return source.spec.protocol().has_link() &&
           (source.status.never_opened() || (source.status.samples > 0 && is_down));
}

std::string why_no_signal(const OpenSource& source) {
    const SourceStatus& status = source.status;
    if (status.state == LinkState::ended) return source.name + " has ended";
    if (status.needs_fast_rate && status.rate_hz && *status.rate_hz < lowest_ecg_rate_hz)
        return fmt::format("{} is too slow, at {:.3g} samples a second", source.name, *status.rate_hz);
    return source.name;
}

void judge_source(const OpenSource& source, bool is_stalled, bool is_alone, std::vector<Condition>& conditions) {
    const SourceStatus& status = source.status;
    const bool is_broken_record = !source.spec.protocol().has_link() && status.state == LinkState::lost;
    if (is_lost(source)) {
        add_condition(conditions, AlarmKind::link_lost, source.name);
    } else if (status.state == LinkState::lead_off) {
        add_condition(conditions, AlarmKind::lead_off, is_alone ? "" : source.name);
    } else if (is_stalled || is_broken_record || status.without_data_s >= longest_without_data_s) {
        add_condition(conditions, AlarmKind::no_signal, why_no_signal(source));
    } else if (status.wrong_hz && status.rate_hz) {
        add_condition(conditions, AlarmKind::wrong_rate,
                      fmt::format("{:.0f} a second arrive, not {:.0f}{}", *status.wrong_hz, *status.rate_hz,
                                  is_alone ? "" : ", from " + source.name));
    }
    if (const std::optional<int> battery = status.device.battery_percent; battery && *battery <= low_battery_percent)
        add_condition(conditions, AlarmKind::battery_low, fmt::format("{} {}%", source.name, *battery));
}

}  // namespace

void add_condition(std::vector<Condition>& conditions, AlarmKind kind, std::string_view detail) {
    const auto known = std::ranges::find(conditions, kind, &Condition::kind);
    if (known == conditions.end()) return conditions.push_back({kind, std::string(detail)});
    if (!detail.empty() && known->detail != detail) (known->detail += known->detail.empty() ? "" : ", ") += detail;
}

void TechnicalConditions::judge(const Equipment& equipment, std::vector<Condition>& conditions) {
    const bool has_skipped =
        std::exchange(skipped_samples_, equipment.load.skipped_samples) != equipment.load.skipped_samples;
    const bool is_overloaded = has_skipped || equipment.load.behind_s > overloaded_s;
    if (is_overloaded) add_condition(conditions, AlarmKind::overload, "the analysis cannot keep up");

    for (const OpenSource& source : equipment.sources) {
        const bool is_stalled = !is_overloaded && std::ranges::count(equipment.stalled_sources, source.status.id) > 0;
        if (stands_for_patient(source, equipment.sources))
            judge_source(source, is_stalled, equipment.sources.size() == 1, conditions);
    }
    judge_recordings(equipment.recordings, conditions);
}

void TechnicalConditions::judge_recordings(std::span<const RecordingStatus> recordings,
                                           std::vector<Condition>& conditions) {
    std::map<int, int> troubles;
    for (const RecordingStatus& recording : recordings) {
        const RecordingFiles& files = recording.files;
        troubles[recording.number] = files.troubles;
        if (recording.error && recording.number > acknowledged_recording_) {
            failed_recording_ = recording.number;
            add_condition(conditions, AlarmKind::recording_stopped, recording.error->reason());
        } else if ((files.is_troubled && !recording.is_over()) || files.troubles != troubles_[recording.number]) {
            // Also one that was put right between two looks.
            add_condition(conditions, AlarmKind::recording_stopped, files.trouble->reason());
        } else if (recording.waiting_s > stalled_disk_s) {
            add_condition(conditions, AlarmKind::recording_stopped, "the disk does not respond");
        }
    }
    troubles_ = std::move(troubles);
}

}  // namespace tactus
