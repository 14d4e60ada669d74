#include "core/live/stream_monitor.h"

#include "core/signal/statistics.h"

namespace tactus {
namespace {

constexpr size_t beats_in_median = 9;

/// After a longer gap nothing learned before it is trusted, and its samples need not be made.
constexpr double longest_followed_gap_s = 10;

/// Filters and PPD are set up again when the measured rate has moved this far.
constexpr double rate_tolerance = 0.05;

constexpr double stale_after_s = 1;

}  // namespace

bool is_usable_ecg(const Channel& channel) {
    return may_be_ecg(channel) && channel.rate_hz >= lowest_ecg_rate_hz && channel.rate_hz <= highest_ecg_rate_hz;
}

StreamMonitor::StreamMonitor(std::vector<Channel> channels, FilterChoice filter)
    : channels_(std::move(channels)), filter_(filter), true_rate_hz_(channels_.at(0).rate_hz) {
    restart(0);
}

void StreamMonitor::restart(int64_t at_sample) {
    origin_ = next_sample_ = at_sample;
    lanes_.assign(channels_.size(), {});
    leads_.clear();
    std::vector<Channel> leads;
    for (size_t i = 0; i < channels_.size(); ++i) {
        channels_[i].rate_hz = true_rate_hz_;
        start_filter(i, at_sample);
        if (is_usable_ecg(channels_[i]) && leads.size() < ppd::most_leads) {
            leads_.push_back(i);
            leads.push_back(channels_[i]);
        }
    }
    const AnalyzerOptions options{.lookahead = Lookahead::live, .leads_marked = leads.size(), .judge_quality = true};
    analyzer_ = leads.empty() ? nullptr : std::make_unique<Analyzer>(leads, options);
    heart_rate_ = {};
    intervals_.clear();
    readings_.quality.assign(channels_.size(), std::nullopt);
}

void StreamMonitor::start_filter(size_t channel, int64_t at_sample) {
    if (is_usable_ecg(channels_[channel])) lanes_[channel].filter.emplace(filter_, channels_[channel].rate_hz);
    lanes_[channel].next_filtered = at_sample;
}

void StreamMonitor::push(const Block& block, double rate_hz, MonitorUpdate& update) {
    true_rate_hz_ = rate_hz;
    const int64_t resume_at = block.is_gap() ? block.end_sample() : block.first_sample;
    const int64_t missing = resume_at - next_sample_;
    if (static_cast<double>(missing) > longest_followed_gap_s * rate_hz ||
        std::abs(rate_hz / channels_[0].rate_hz - 1) > rate_tolerance) {
        restart(resume_at);
    } else if (missing > 0) {
        process(std::vector(channels_.size(), std::vector(missing, missing_sample)), update);
    }
    if (block.is_gap()) return;
    std::vector<std::vector<double>> values = block.counts;
    for (size_t i = 0; i < values.size(); ++i) {
        for (double& value : values[i]) value = channels_[i].to_physical(value);
    }
    process(std::move(values), update);
    last_signal_ = next_sample_;
}

void StreamMonitor::process(std::vector<std::vector<double>> values, MonitorUpdate& update) {
    next_sample_ += std::ssize(values[0]);
    const auto remembered = static_cast<ptrdiff_t>(memory_s * true_rate_hz_);
    for (size_t i = 0; i < values.size(); ++i) {
        std::deque<double>& recent = lanes_[i].recent;
        recent.insert(recent.end(), values[i].begin(), values[i].end());
        if (std::ssize(recent) > remembered) recent.erase(recent.begin(), recent.end() - remembered);
        filter(i, values[i], update);
    }
    if (!analyzer_) return;
    std::vector<std::vector<double>> leads;
    leads.reserve(leads_.size());
    for (const size_t lead : leads_) leads.push_back(std::move(values[lead]));
    take(analyzer_->push(leads), update);
}

void StreamMonitor::filter(size_t channel, std::span<const double> values, MonitorUpdate& update) {
    Lane& lane = lanes_[channel];
    TraceRun run{channel, lane.next_filtered, {}};
    if (lane.filter) {
        lane.filter->push(values, run.values);
    } else {
        run.values.assign(values.begin(), values.end());
    }
    lane.next_filtered += std::ssize(run.values);
    if (!run.values.empty()) update.runs.push_back(std::move(run));
}

void StreamMonitor::set_filter(FilterChoice filter_choice, MonitorUpdate& update) {
    filter_ = filter_choice;
    for (size_t i = 0; i < lanes_.size(); ++i) {
        const std::vector<double> recent(lanes_[i].recent.begin(), lanes_[i].recent.end());
        start_filter(i, next_sample_ - std::ssize(recent));
        filter(i, recent, update);
    }
}

void StreamMonitor::take(const Findings& findings, MonitorUpdate& update) {
    for (const Beat& beat : findings.announced) {
        heart_rate_.add(beat);
        readings_.rr_ms = beat.rr_s ? std::optional(1000 * *beat.rr_s) : std::nullopt;
        ++readings_.beats;
    }
    for (const Beat& beat : findings.beats) {
        intervals_.push_back(measure_intervals(beat));
        if (intervals_.size() > beats_in_median) intervals_.pop_front();
        for (const Waves& waves : beat.waves) {
            for (const Point peak : peak_points) {
                if (!waves[peak]) continue;
                const int64_t sample = origin_ + std::llround(waves[peak]->time_s * channels_[0].rate_hz);
                const bool upward =
                    peak == Point::r || (peak != Point::q && peak != Point::s && waves[peak]->amplitude >= 0);
                update.marks.push_back({leads_[waves.lead], peak, sample, upward});
            }
        }
    }
    for (const QualitySecond& second : findings.quality) {
        for (size_t i = 0; i < leads_.size(); ++i) readings_.quality[leads_[i]] = second.leads[i];
    }
}

Readings StreamMonitor::readings() const {
    Readings readings{.quality = readings_.quality, .beats = readings_.beats};
    const std::optional<double> bpm = heart_rate_.bpm(analysed_s());
    if (!bpm || static_cast<double>(next_sample_ - last_signal_) > stale_after_s * true_rate_hz_) return readings;

    const double stretch = channels_[0].rate_hz / true_rate_hz_;
    readings.heart_rate_bpm = *bpm / stretch;
    if (readings_.rr_ms) readings.rr_ms = *readings_.rr_ms * stretch;
    for (const NamedInterval& interval : named_intervals) {
        std::vector<float> values;
        for (const Intervals& beat : intervals_) {
            if (beat.*interval.value) values.push_back(static_cast<float>(*(beat.*interval.value)));
        }
        if (values.size() < 3 || 2 * values.size() <= intervals_.size()) continue;
        readings.intervals.*interval.value = median(values) * (interval.value == &Intervals::st_level ? 1 : stretch);
    }
    return readings;
}

}  // namespace tactus
