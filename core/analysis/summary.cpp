#include "core/analysis/summary.h"

#include "core/base/statistics.h"

namespace tactus {

void Summary::add(const Beat& beat) {
    ++beats_;
    ++label_counts_.at(beat_labels.find(beat.label));
    if (beat.rr_s) {
        ++rr_count_;
        rr_total_s_ += *beat.rr_s;
    }
    const bool interval_normal = beat.rr_s && beat.label == 'N' && last_label_ == 'N';
    if (interval_normal)
        normal_intervals_.push_back({beat.time_s, static_cast<float>(1000 * *beat.rr_s), last_interval_normal_});
    last_label_ = beat.label;
    last_interval_normal_ = interval_normal;

    if (beat.label != 'N' && beat.label != 'Q') return;
    const Intervals intervals = measure_intervals(beat);
    for (size_t i = 0; i < named_intervals.size(); ++i) {
        if (const auto& value = intervals.*named_intervals[i].value) measured_[i].push_back(static_cast<float>(*value));
    }
    if (intervals.st_level) st_levels_[beat.waves[0].lead].push_back(static_cast<float>(*intervals.st_level));
}

void Summary::add(const QualitySecond& second) {
    quality_seconds_.resize(second.leads.size());
    for (size_t i = 0; i < second.leads.size(); ++i) ++quality_seconds_[i].at(static_cast<size_t>(second.leads[i]));
}

std::optional<double> Summary::heart_rate_bpm() const {
    if (rr_count_ == 0) return std::nullopt;
    return 60 * static_cast<double>(rr_count_) / rr_total_s_;
}

std::optional<size_t> Summary::main_lead() const {
    if (st_levels_.empty()) return std::nullopt;
    return std::ranges::max_element(st_levels_, {}, [](const auto& lead) { return lead.second.size(); })->first;
}

Intervals Summary::median_intervals() const {
    Intervals medians;
    for (size_t i = 0; i < named_intervals.size(); ++i) {
        const bool common = 4 * std::ssize(measured_[i]) >= count_of('N') + count_of('Q');
        if (common && !measured_[i].empty()) medians.*named_intervals[i].value = median(measured_[i]);
    }
    if (const auto lead = main_lead()) medians.st_level = median(st_levels_.at(*lead));
    return medians;
}

}  // namespace tactus
