// The fixture for tests of a bed.
#pragma once

#include <fmt/core.h>

#include "core/record/formats.h"
#include "device/bed/bed.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"
#include "tests/support/stallable_disk.h"

namespace tactus::test {

inline std::vector<std::string_view> running_alarms(const Bed& bed) {
    std::vector<std::string_view> names;
    const SharedSnapshot now = bed.snapshot();
    for (const Alarm& alarm : now->alarms) {
        if (!alarm.is_over) names.push_back(alarm_info(alarm.kind).name);
    }
    return names;
}

class Beds : public testing::Test {
protected:
    SourceSpec replay(const PatientSettings& settings, double duration_s, const std::string& options,
                      const std::vector<size_t>& leads = {1}) {
        const Ecg ecg = simulate(settings, duration_s, leads);
        MemoryRecord record("patient", ecg.channels, ecg.leads);
        const std::string path = records / fmt::format("{}.hea", records.names().size());
        format_for_writing(path).write(record, path);
        return SourceSpec::parse(fmt::format("replay:{}?{}", path, options));
    }

    bool raises(std::string_view name) const {
        return eventually([&] { return std::ranges::count(running_alarms(bed), name) > 0; });
    }

    bool shows_rate(double bpm) const {
        return eventually([&] { return std::abs(bed.snapshot()->readings.heart_rate_bpm.value_or(0) - bpm) < 1; });
    }

    bool has_saved() const {
        return eventually([&] {
            const SharedSnapshot now = bed.snapshot();
            return std::ranges::all_of(now->recordings, &RecordingStatus::is_over);
        });
    }

    void record_to(const std::string& name) {
        bed.start_recording([path = folder / name] { return path; });
    }

    Folder records;
    Folder folder;
    Bed bed;
    StallableDisk disk;
};

}  // namespace tactus::test
