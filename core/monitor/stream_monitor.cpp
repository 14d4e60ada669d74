#include "core/monitor/stream_monitor.h"

#include <utility>

#include "core/monitor/absent_waves.h"
#include "core/monitor/alarm_limits.h"
#include "core/monitor/joined_readings.h"

namespace tactus {
namespace {

/// Filters and PPD are set up again when the measured rate has moved this far.
constexpr double rate_tolerance = 0.05;

constexpr double stale_after_s = 1;

/// Longer than any display filter's delay.
constexpr double draining_s = 1;

/// An adult's P wave has come back to the baseline this far from its peak.
constexpr double p_reach_s = 0.06;

/// An adult's beat follows even an atrial spike within this time.
constexpr double spike_to_beat_s = 0.42;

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
    std::ranges::move(later.derived_breathing, std::back_inserter(derived_breathing));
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
    if (std::exchange(patient_type_, type) == type) return;
    for (size_t i = 0; i < lanes_.size(); ++i) lanes_[i].wave_filter = WaveFilter::of(channels_[i], type);
    start_analysis();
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
                                  .shortest_pause_s = shortest_pause_limit_s,
                                  .patient_type = patient_type_};
    analyzer_ = leads.empty() ? nullptr : std::make_unique<Analyzer>(leads, options);
    pulse_and_breathing_.emplace(channels_, origin_, patient_type_);
    derived_breathing_.reset();
    if (!leads.empty() && is_ecg(leads[0]) && !pulse_and_breathing_->has_breathing_channel())
        derived_breathing_.emplace(leads.size(), channels_[0].rate_hz, origin_, patient_type_);
    lead_channels_ = std::move(leads);
    beats_ = BeatReadings(patient_type_);
    averager_ = BeatAverager();
    average_.reset();
    events_ = {};
    last_spike_s_.reset();
    variability_ = {};
    reported_.reset();
    if (!analyzer_) reported_.emplace(channels_, patient_type_);
    quality_.assign(channels_.size(), std::nullopt);
}

void StreamMonitor::start_filter(size_t channel, int64_t at_sample) {
    if (is_usable_ecg(channels_[channel])) lanes_[channel].filter.emplace(filter_, channels_[channel].rate_hz);
    lanes_[channel].wave_filter = WaveFilter::of(channels_[channel], patient_type_);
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
    }
    follow_motion(values);
    pulse_and_breathing_->push(values);
    if (!analyzer_) return take_events(reported_->push(values, analyzed_s()), update);
    std::vector<std::vector<double>> leads;
    leads.reserve(leads_.size());
    for (const size_t lead : leads_) leads.push_back(std::move(values[lead]));
    take(analyzer_->push(leads), update);
    if (derived_breathing_) derived_breathing_->catch_up(analyzed_s(), update.derived_breathing);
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
    if (analyzer_) analyzer_->add_cadence({analyzed_s(), step_hz});
}

void StreamMonitor::filter(size_t channel, std::span<const double> values, MonitorUpdate& update) {
    Lane& lane = lanes_[channel];
    TraceRun run{channel, lane.next_filtered, {}};
    if (lane.filter) {
        lane.filter->push(values, run.values);
    } else if (lane.wave_filter) {
        lane.wave_filter->push(values, run.values);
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

void StreamMonitor::take_events(std::span<const Event> events, MonitorUpdate& update) {
    for (const Event& event : events) {
        events_.set(event.kind, !event.end_s);
        update.events.push_back(event);
    }
}

void StreamMonitor::take(const Findings& findings, MonitorUpdate& update) {
    take_events(findings.events, update);
    for (const Beat& beat : findings.beats) variability_.add(beat);
    for (const LoneMark& mark : findings.lone_marks) mark_lone(mark, update);

    // What passes for a beat then is a P wave, or one wave of the fibrillation.
    const bool has_beats = !events_.has(EventKind::asystole) && !events_.has(EventKind::vf);
    if (!has_beats) beats_ = BeatReadings(patient_type_);
    if (!has_beats && derived_breathing_) derived_breathing_->forget();
    const auto lead_value = [this](size_t lead, double time_s) { return recent_value(lead, time_s); };
    for (const Beat& beat : has_beats ? std::span(findings.announced) : std::span<const Beat>()) {
        beats_.add_announced(beat);
        if (is_ecg(lead_channels_[0])) pulse_and_breathing_->add_beat(beat.time_s);
        ++update.announced_beats;
    }
    for (Beat beat : has_beats ? std::span(findings.beats) : std::span<const Beat>()) {
        drop_absent_waves(beat, events_);
        beats_.add_described(beat);
        update.beats.push_back({static_cast<double>(origin_) + beat.time_s * channels_[0].rate_hz, beat.label});
        average_ = averager_.add(beat, lead_channels_, lead_value);
        if (derived_breathing_) derived_breathing_->add(beat, lead_value, update.derived_breathing);
        mark_waves(beat, update);
    }
    for (const QualitySecond& second : findings.quality) {
        for (size_t i = 0; i < leads_.size(); ++i) quality_[leads_[i]] = second.leads[i];
    }
}

PeakMark StreamMonitor::mark_at(size_t lead, std::string_view name, double time_s, bool upward) const {
    const double place = time_s * channels_[0].rate_hz;
    return {leads_[lead], name, sample_at(time_s), upward, static_cast<float>(place - std::round(place))};
}

void StreamMonitor::mark_waves(const Beat& beat, MonitorUpdate& update) const {
    const bool has_spike = last_spike_s_ > beat.time_s - spike_to_beat_s / patient_info(patient_type_).speed;
    for (const Waves& waves : beat.waves) {
        if (const std::optional<Mark>& onset = waves[Point::qrs_on]; beat.is_paced && !has_spike && onset)
            update.marks.push_back(mark_at(waves.lead, unseen_spike_mark, onset->time_s, false));
        for (const Point peak : peak_points) {
            if (const std::optional<Mark>& mark = waves[peak])
                update.marks.push_back(
                    mark_at(waves.lead, point_name(peak), mark->time_s, points_up(peak, mark->amplitude)));
        }
    }
    for (size_t i = 0; i < beat.sounds.size(); ++i) {
        if (beat.sounds[i])
            update.marks.push_back({leads_[0], i == 0 ? "s1" : "s2", loudest_near(beat.sounds[i]->time_s)});
    }
}

void StreamMonitor::mark_lone(const LoneMark& mark, MonitorUpdate& update) {
    if (mark.kind == LoneMark::Kind::pacer_spike) last_spike_s_ = mark.time_s;
    const double reach_s = p_reach_s / patient_info(patient_type_).speed;
    for (size_t lead = 0; lead < leads_.size(); ++lead) {
        const double around = recent_value(lead, mark.time_s - reach_s) + recent_value(lead, mark.time_s + reach_s);
        update.marks.push_back(mark_at(lead,
                                       mark.kind == LoneMark::Kind::pacer_spike ? spike_mark : point_name(Point::p),
                                       mark.time_s, 2 * recent_value(lead, mark.time_s) >= around));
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

void StreamMonitor::measure_pulse_and_breathing(Readings& readings, double time_scale) const {
    pulse_and_breathing_->measure(readings, time_scale);
    const TimedReadings own{&readings, {}, true_rate_hz_};
    readings.pulse_delay_ms = pulse_delay_ms(own, own, patient_type_);
    if (!derived_breathing_ || !readings.heart_rate_bpm) return;
    if (const std::optional<double> per_min = derived_breathing_->breaths_per_min(analyzed_s()))
        readings.breaths_per_min = *per_min / time_scale;
}

Readings StreamMonitor::readings() const {
    const double time_scale = channels_[0].rate_hz / true_rate_hz_;
    Readings readings;
    if (static_cast<double>(next_sample_ - last_signal_) <= stale_after_s * true_rate_hz_) {
        readings = !analyzer_          ? reported_->readings(events_)
                   : capture_is_whole_ ? beats_.overall(time_scale)
                                       : beats_.at(analyzed_s(), time_scale);
        readings.events = events_;
        if (readings.heart_rate_bpm) readings.average = average_;
        if (readings.heart_rate_bpm && analyzer_) readings.rmssd_ms = variability_.rmssd_ms(events_);
        drop_absent_waves(readings);
        measure_pulse_and_breathing(readings, time_scale);
    }
    pulse_and_breathing_->describe(readings);
    readings.is_breathing_derived = derived_breathing_.has_value();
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
