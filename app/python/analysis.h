// The analyses that Python calls. They release the interpreter's lock while they work, and stop at Ctrl+C.
#pragma once

#include <mutex>

#include "app/python/array_record.h"
#include "app/python/tables.h"
#include "core/analysis/analyzer.h"
#include "core/analysis/study.h"

namespace tactus::python {

struct Request {
    std::string lead;  ///< as for `--lead`
    std::string patient_type;
    std::optional<size_t> threads;
};

/// As a Python warning, which may be set to raise.
void warn(std::string_view message);

nanobind::dict beats_of(Record& record, const Request& request, bool marks_waves);
nanobind::dict events_of(Record& record, const Request& request);
nanobind::dict variability_of(Record& record, const Request& request, const StudyChoice& choice);
nanobind::dict resting_of(Record& record, double start_s);

/// The bedside path. Calls from several threads take turns.
class Stream {
public:
    Stream(std::vector<Channel> leads, const std::string& patient_type);

    /// Each returns the times of the beats just found, the beats now complete, and the events that have changed.
    nanobind::tuple push(const Samples& samples);
    nanobind::tuple finish();

private:
    nanobind::tuple step(const std::function<Findings()>& act);

    size_t leads_;
    std::unique_ptr<Analyzer> analyzer_;
    std::mutex mutex_;
};

}  // namespace tactus::python
