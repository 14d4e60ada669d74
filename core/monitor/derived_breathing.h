// The breathing that one stream's ECG shows: its rate, and its wave as a trace.
#pragma once

#include "core/breathing/ecg_breathing.h"
#include "core/monitor/trace_buffer.h"

namespace tactus {

/// Times count from `origin`, the stream's sample at which the analysis began.
class DerivedBreathing {
public:
    /// Gives a lead's value at a time.
    using Leads = std::function<double(size_t lead, double time_s)>;

    DerivedBreathing(size_t leads, double rate_hz, int64_t origin, PatientType type);

    void add(const Beat& beat, const Leads& leads, std::vector<TraceRun>& runs);

    /// The heart has stopped beating, and what it showed before no longer holds.
    void forget();

    /// Blanks the trace where no beat can come any more to draw it.
    void catch_up(double now_s, std::vector<TraceRun>& runs);

    std::optional<double> breaths_per_min(double now_s) const { return breathing_.breaths_per_min(now_s); }

private:
    void draw_to(WavePoint point, std::vector<TraceRun>& runs);

    double rate_hz_;
    int64_t origin_;
    PatientType type_;
    std::vector<size_t> leads_;
    EcgBreathing breathing_;
    IirFilter smoothing_;
    WavePoint drawn_{0, NAN};
    int64_t next_sample_ = 0;
};

}  // namespace tactus
