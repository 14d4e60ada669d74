// Results as dictionaries of columns, under the command line's names.
#pragma once

#include <nanobind/nanobind.h>

#include "core/analysis/beat_table.h"
#include "core/analysis/segment_variability.h"
#include "core/resting/resting_ecg.h"

namespace tactus::python {

/// A NumPy array that takes over the values' memory.
nanobind::object array_of(std::vector<double> values);

/// Bytes that are not UTF-8 are replaced.
nanobind::object text_of(std::string_view text);

/// Gathers beats without the interpreter's lock.
class BeatColumns {
public:
    void add(std::span<const Beat> beats);

    /// `label` is the bytes of the labels.
    nanobind::dict take();

private:
    std::vector<double> times_s_;
    std::string labels_;
    std::array<std::vector<double>, beat_column_count> values_;
};

nanobind::dict event_columns(std::span<const Event> events);
nanobind::dict annotation_columns(std::span<const Annotation> annotations);
nanobind::dict variability_table(std::string_view record, std::span<const SegmentVariability> rows);
nanobind::dict resting_result(std::string_view record, const resting::RestingEcg& ecg);

}  // namespace tactus::python
