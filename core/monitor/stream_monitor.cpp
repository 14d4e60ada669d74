#include "core/monitor/stream_monitor.h"

#include <utility>

#include "core/monitor/patient_conditions.h"

namespace tactus {
namespace {

/// After a longer gap nothing learned before it is trusted, and its samples need not be made.
constexpr double longest_followed_gap_s = 10;

/// Filters and PPD are set up again when the measured rate has moved this far.
constexpr double rate_tolerance = 0.05;

constexpr double stale_after_s = 1;

/// Longer than any display filter's delay.
constexpr double draining_s = 1;

bool is_usable_ecg(const Channel& channel) {
    return is_ecg(channel) && has_usable_rate(channel);
}

}  // namespace

void MonitorUpdate::append(MonitorUpdate later) {
    std::ranges::move(later.runs, std::back_inserter(runs));
    marks.insert(marks.end(), later.marks.begin(), later.marks.end());
    events.insert(events.end(), later.events.begin(), later.events.end());
    beats.insert(beats.end(), later.beats.begin(), later.beats.end());
    announced_beats += later.announced_beats;
}

StreamMonitor::StreamMonitor(std::vector<Channel> channels, FilterChoice filter, PatientType patient_type)
    : channels_(std::move(channels)),
      filter_(filter),
      patient_type_(patient_type),
      true_rate_hz_(channels_.at(0).rate_hz) {
    restart(0);
}

void StreamMonitor::restart(int64_t at_sample) {
    next_sample_ = at_sample;
    lanes_.assign(channels_.size(), {});
    for (size_t i = 0; i < channels_.size(); ++i) {
        channels_[i].rate_hz = true_rate_hz_;
        start_filter(i, at_sample);
    }
    capture_is_whole_ = false;
    axes_ = accelerometer_channels(channels_);
    std::vector<Channel> axes;
    axes.reserve(axes_.size());
    for (const size_t axis : axes_) axes.push_back(channels_[axis]);
    cadence_.emplace(axes);
    start_analysis();
}

void StreamMonitor::set_patient_type(PatientType type) {
    if (std::exchange(patient_type_, type) != type) start_analysis();
}

void StreamMonitor::start_analysis() {
    origin_ = next_sample_;
    leads_.clear();
    std::vector<Channel> leads;
    for (const size_t lead : ecg_channels(channels_)) {
        if (!has_usable_rate(channels_[lead], patient_type_) || leads.size() == ppd::most_leads) continue;
        leads_.push_back(lead);
        leads.push_back(channels_[lead]);
    }
    const auto sound = std::ranges::find_if(channels_, is_heart_sound);
    if (leads.empty() && sound != channels_.end() && has_usable_rate(*sound, patient_type_)) {
        leads_.push_back(sound - channels_.begin());
        leads.push_back(*sound);
    }
    const AnalyzerOptions options{.lookahead = Lookahead::live,
                                  .leads_marked = leads.size(),
                                  .names_rhythm = true,
                                  .shortest_pause_s = AlarmLimits::shortest_pause_s,
                                  .patient_type = patient_type_};
    analyzer_ = leads.empty() ? nullptr : std::make_unique<Analyzer>(leads, options);
    lead_channels_ = std::move(leads);
    beats_ = BeatReadings(patient_type_);
    averager_ = {};
    average_.reset();
    events_ = {};
    reported_ = {};
    quality_.assign(channels_.size(), std::nullopt);
}

void StreamMonitor::start_filter(size_t channel, int64_t at_sample) {
    if (is_usable_ecg(channels_[channel])) lanes_[channel].filter.emplace(filter_, channels_[channel].rate_hz);
    lanes_[channel].next_filtered = at_sample;
}

void StreamMonitor::push(const Block& block, double rate_hz, MonitorUpdate& update) {
    true_rate_hz_ = rate_hz;
    const int64_t resume_at = block.is_gap() ? block.end_sample() : block.first_sample;
    const int64_t missing = resume_at - next_sample_;
    if (capture_is_whole_ || static_cast<double>(missing) > longest_followed_gap_s * rate_hz ||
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
    if (!block.ends_capture) return;
    capture_is_whole_ = true;
    for (size_t i = 0; i < lanes_.size(); ++i) drain_filter(i, update);
    if (analyzer_) take(analyzer_->finish(), update);
}

void StreamMonitor::process(std::vector<std::vector<double>> values, MonitorUpdate& update) {
    next_sample_ += std::ssize(values[0]);
    const auto remembered = static_cast<ptrdiff_t>(memory_s * true_rate_hz_);
    for (size_t i = 0; i < values.size(); ++i) {
        std::deque<double>& recent = lanes_[i].recent;
        recent.insert(recent.end(), values[i].begin(), values[i].end());
        if (std::ssize(recent) > remembered) recent.erase(recent.begin(), recent.end() - remembered);
        filter(i, values[i], update);
        const bool is_rate = is_reported_rate(channels_[i]);
        if (!is_rate && !is_reported_rr(channels_[i])) continue;
        for (const double value : values[i]) {
            if (is_rate) reported_.heart_rate_bpm = value > 0 ? std::optional(value) : std::nullopt;
            if (!is_rate && value > 0) reported_.rr_ms = value;
        }
    }
    follow_motion(values);
    if (!analyzer_) return;
    std::vector<std::vector<double>> leads;
    leads.reserve(leads_.size());
    for (const size_t lead : leads_) leads.push_back(std::move(values[lead]));
    take(analyzer_->push(leads), update);
}

void StreamMonitor::follow_motion(std::span<const std::vector<double>> values) {
    std::vector<std::vector<double>> motion;
    motion.reserve(axes_.size());
    for (const size_t axis : axes_) motion.push_back(values[axis]);
    const std::vector<Cadence> found = cadence_->push(motion);
    step_hz_ = found.empty() ? std::nullopt : std::optional(found.back().step_hz);
    if (step_hz_) add_steps(*step_hz_);
}

void StreamMonitor::add_steps(double step_hz) {
    if (analyzer_)
        analyzer_->add_cadence({static_cast<double>(next_sample_ - origin_) / channels_[0].rate_hz, step_hz});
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

void StreamMonitor::drain_filter(size_t channel, MonitorUpdate& update) {
    const int64_t held_back = next_sample_ - lanes_[channel].next_filtered;
    if (held_back == 0) return;
    filter(channel, std::vector(static_cast<size_t>(draining_s * true_rate_hz_), missing_sample), update);
    update.runs.back().values.resize(held_back);
}

void StreamMonitor::set_filter(FilterChoice filter_choice, MonitorUpdate& update) {
    filter_ = filter_choice;
    for (size_t i = 0; i < lanes_.size(); ++i) {
        const std::vector<double> recent(lanes_[i].recent.begin(), lanes_[i].recent.end());
        start_filter(i, next_sample_ - std::ssize(recent));
        filter(i, recent, update);
        if (capture_is_whole_) drain_filter(i, update);
    }
}

void StreamMonitor::take(const Findings& findings, MonitorUpdate& update) {
    for (const Event& event : findings.events) {
        events_.set(event.kind, !event.end_s);
        update.events.push_back(event);
    }

    // What passes for a beat then is a P wave, or one wave of the fibrillation.
    const bool has_beats = !events_.has(EventKind::asystole) && !events_.has(EventKind::vf);
    if (!has_beats) beats_ = BeatReadings(patient_type_);
    for (const Beat& beat : has_beats ? std::span(findings.announced) : std::span<const Beat>()) {
        beats_.add_announced(beat);
        ++update.announced_beats;
    }
    for (const Beat& beat : has_beats ? std::span(findings.beats) : std::span<const Beat>()) {
        beats_.add_described(beat);
        update.beats.push_back({static_cast<double>(origin_) + beat.time_s * channels_[0].rate_hz, beat.label});
        average_ = averager_.add(beat, lead_channels_,
                                 [this](size_t lead, double time_s) { return recent_value(lead, time_s); });
        for (const Waves& waves : beat.waves) {
            for (const Point peak : peak_points) {
                if (!waves[peak]) continue;
                const bool upward = points_up(peak, waves[peak]->amplitude);
                const double time_s = waves[peak]->time_s;
                const double place = time_s * channels_[0].rate_hz;
                update.marks.push_back({leads_[waves.lead], point_name(peak), sample_at(time_s), upward,
                                        static_cast<float>(place - std::round(place))});
            }
        }
        for (size_t i = 0; i < beat.sounds.size(); ++i) {
            if (beat.sounds[i])
                update.marks.push_back({leads_[0], i == 0 ? "s1" : "s2", loudest_near(beat.sounds[i]->time_s)});
        }
    }
    for (const QualitySecond& second : findings.quality) {
        for (size_t i = 0; i < leads_.size(); ++i) quality_[leads_[i]] = second.leads[i];
    }
}

double StreamMonitor::recent_value(size_t lead, double time_s) const {
    const std::deque<double>& recent = lanes_[leads_[lead]].recent;
    const double place =
        time_s * channels_[0].rate_hz + static_cast<double>(origin_ - next_sample_ + std::ssize(recent));
    if (place < 0 || place >= static_cast<double>(recent.size()) - 1) return missing_sample;
    const auto before = static_cast<size_t>(place);
    return std::lerp(recent[before], recent[before + 1], place - std::floor(place));
}

/// A sound's time is the middle of its envelope; its letter goes on its highest sample.
int64_t StreamMonitor::loudest_near(double time_s) const {
    const std::deque<double>& recent = lanes_[leads_[0]].recent;
    const auto place = [&](double at_s) {
        return recent.end() - std::clamp<int64_t>(next_sample_ - sample_at(at_s), 1, std::ssize(recent));
    };
    return next_sample_ - (recent.end() - std::max_element(place(time_s - 0.03), place(time_s + 0.03)));
}

Readings StreamMonitor::readings() const {
    const double time_scale = channels_[0].rate_hz / true_rate_hz_;
    Readings readings;
    if (static_cast<double>(next_sample_ - last_signal_) <= stale_after_s * true_rate_hz_) {
        const double analyzed_s = static_cast<double>(next_sample_ - origin_) / channels_[0].rate_hz;
        readings = !analyzer_          ? reported_
                   : capture_is_whole_ ? beats_.overall(time_scale)
                                       : beats_.at(analyzed_s, time_scale);
        readings.events = events_;
        if (readings.heart_rate_bpm) readings.average = average_;
    }
    readings.quality = quality_;

    // A lead without ordinary beats is judged noisy, but here the heart is to blame.
    if (events_.has(EventKind::vf) || events_.has(EventKind::vt) || events_.has(EventKind::asystole)) {
        for (std::optional<Quality>& quality : readings.quality) {
            if (quality == Quality::noisy || quality == Quality::flat) quality.reset();
        }
    }
    return readings;
}

}  // namespace tactus
