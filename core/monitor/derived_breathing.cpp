#include "core/monitor/derived_breathing.h"

namespace tactus {
namespace {

/// More leads add cost and nothing new: the heart's vector has three dimensions.
constexpr size_t most_leads = 6;

/// An adult's. The wave is known only at the beats; this rounds its corners.
constexpr double smoothing_hz = 0.8;

/// An adult's beat has been described by then, even at 30 a minute.
constexpr double longest_lag_s = 5;

std::vector<size_t> spread_over(size_t leads) {
    std::vector<size_t> chosen(std::min(leads, most_leads));
    for (size_t i = 0; i < chosen.size(); ++i) chosen[i] = i * leads / chosen.size();
    return chosen;
}

}  // namespace

DerivedBreathing::DerivedBreathing(size_t leads, double rate_hz, int64_t origin, PatientType type)
    : rate_hz_(rate_hz),
      origin_(origin),
      type_(type),
      leads_(spread_over(leads)),
      breathing_(leads_.size(), type),
      smoothing_(design_iir_low_pass(smoothing_hz * patient_info(type).speed, 2, rate_hz)) {}

void DerivedBreathing::add(const Beat& beat, const Leads& leads, std::vector<TraceRun>& runs) {
    std::vector<std::optional<QrsMeasures>> measures;
    measures.reserve(leads_.size());
    for (const size_t lead : leads_) {
        measures.push_back(measure_qrs([&](double time_s) { return leads(lead, time_s); }, beat.time_s, rate_hz_,
                                       patient_info(type_).speed));
    }
    std::vector<WavePoint> wave;
    breathing_.add(beat, measures, wave);
    for (const WavePoint& point : wave) draw_to(point, runs);
}

void DerivedBreathing::forget() {
    breathing_.forget();
}

void DerivedBreathing::catch_up(double now_s, std::vector<TraceRun>& runs) {
    draw_to({now_s - longest_lag_s / patient_info(type_).speed, NAN}, runs);
}

void DerivedBreathing::draw_to(WavePoint point, std::vector<TraceRun>& runs) {
    if (point.time_s <= drawn_.time_s) return;
    for (; static_cast<double>(next_sample_) <= point.time_s * rate_hz_; ++next_sample_) {
        const int64_t sample = origin_ + next_sample_;
        if (runs.empty() || runs.back().first_sample + std::ssize(runs.back().values) != sample)
            runs.push_back({0, sample, {}});
        const double share =
            (static_cast<double>(next_sample_) / rate_hz_ - drawn_.time_s) / (point.time_s - drawn_.time_s);
        const double value = drawn_.value + share * (point.value - drawn_.value);
        const double smooth = smoothing_.step(std::isnan(value) ? 0 : value);
        runs.back().values.push_back(static_cast<float>(std::isnan(value) ? value : smooth));
    }
    drawn_ = point;
}

}  // namespace tactus
