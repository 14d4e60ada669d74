#include "device/bed/technical_conditions.h"

#include <fmt/core.h>

#include <algorithm>

namespace tactus {
namespace {

constexpr int low_battery_percent = 15;

/// Well over the half second between commits and an ordinary disk's hiccup, and soon enough to be told within 5 s.
constexpr double stalled_disk_s = 3;

/// Before the readings are old enough to turn to dashes.
constexpr double overloaded_s = 2;

bool is_lost(const OpenSource& source) {
    const LinkState state = source.status.state;
    const bool is_down = state == LinkState::silent || state == LinkState::lost || state == LinkState::refused ||
                         state == LinkState::unreadable || state == LinkState::connecting ||
                         state == LinkState::waiting;
    return source.spec.protocol().has_link() &&
           (source.status.never_opened() || (source.status.samples > 0 && is_down));
}

}  // namespace

void TechnicalConditions::judge(const Equipment& equipment, std::vector<Condition>& conditions) {
    const auto add = [&](AlarmKind kind, std::string_view detail) {
        const auto known = std::ranges::find(conditions, kind, &Condition::kind);
        if (known == conditions.end()) return conditions.push_back({kind, std::string(detail)});
        if (!detail.empty() && known->detail != detail) (known->detail += known->detail.empty() ? "" : ", ") += detail;
    };
    const bool has_skipped =
        std::exchange(skipped_samples_, equipment.load.skipped_samples) != equipment.load.skipped_samples;
    const bool is_overloaded = has_skipped || equipment.load.behind_s > overloaded_s;
    if (is_overloaded) add(AlarmKind::overload, "the analysis cannot keep up");

    for (const OpenSource& source : equipment.sources) {
        const SourceStatus& status = source.status;
        if (is_lost(source)) add(AlarmKind::link_lost, source.name);
        const bool is_stalled = !is_overloaded && std::ranges::count(equipment.stalled_sources, status.id) > 0;
        const bool is_broken_record = !source.spec.protocol().has_link() && status.state == LinkState::lost;
        if (is_stalled || is_broken_record) add(AlarmKind::no_signal, source.name);
        if (status.state == LinkState::lead_off)
            add(AlarmKind::lead_off, equipment.sources.size() > 1 ? source.name : "");
        if (const std::optional<int> battery = status.device.battery_percent;
            battery && *battery <= low_battery_percent)
            add(AlarmKind::battery_low, fmt::format("{} {}%", source.name, *battery));
    }

    for (const RecordingStatus& recording : equipment.recordings) {
        if (recording.waiting_s > stalled_disk_s) add(AlarmKind::recording_stopped, "the disk does not respond");
        if (!recording.error || recording.number <= acknowledged_recording_) continue;
        failed_recording_ = recording.number;
        add(AlarmKind::recording_stopped, recording.error->reason());
    }
}

}  // namespace tactus
