// Reads a database's reference annotations.
#pragma once

#include <filesystem>
#include <vector>

#include "core/signal/beat.h"
#include "core/signal/channel.h"

namespace tactus {

/// What a database's authors say is in a record.
struct Reference {
    std::vector<double> beat_times_s;
    std::string beat_labels;  ///< an AAMI class for each beat
    std::vector<TimeSpan> ventricular_fibrillation;
    std::vector<TimeSpan> ventricular_tachycardia;
    std::vector<TimeSpan> atrial_fibrillation;
    std::vector<TimeSpan> atrial_flutter;
    std::vector<TimeSpan> unreadable;
    std::array<std::vector<double>, point_names.size()> point_times_s;
    bool names_rhythms = false;
    TimeSpan annotated;  ///< from the first annotation to the last

    std::vector<double>& times_of(Point point) { return point_times_s.at(static_cast<size_t>(point)); }
    const std::vector<double>& times_of(Point point) const { return point_times_s.at(static_cast<size_t>(point)); }
};

/// From the WFDB annotation file beside `header` whose extension is `annotator`.
Reference read_reference(const std::filesystem::path& header, std::string_view annotator);

}  // namespace tactus
