#include "core/analysis/second_pass.h"

#include "core/ppd/classes/onset_check.h"
#include "core/ppd/classes/wave_agreement.h"
#include "core/rhythm/af_detector.h"
#include "core/rhythm/pattern_detector.h"
#include "core/rhythm/segment_features.h"

namespace tactus {
namespace {

/// What flutter or ventricular fibrillation leaves of an episode counts only if it is this long.
constexpr double shortest_remainder_s = 2;

/// The first pass's tachycardia is withdrawn if no run of V beats is left in it, and narrow beats fill it at 90 a
/// minute.
constexpr int64_t fewest_in_ventricular_run = 3;
constexpr double least_narrow_rate_hz = 1.5;

/// The spans are in order and apart.
bool lies_in(std::span<const TimeSpan> spans, double time_s) {
    const auto span = std::ranges::lower_bound(spans, time_s, {}, &TimeSpan::end_s);
    return span != spans.end() && span->contains(time_s);
}

}  // namespace

void SecondPass::add(ppd::DescribedBeat described) {
    beats_.push_back(std::move(described.beat));
    sketches_.push_back(std::move(described.sketch));
}

void SecondPass::take_events(std::vector<Event>& events) {
    std::ranges::copy_if(events, std::back_inserter(events_), [](const Event& event) {
        return event.end_s && event.kind != EventKind::af && !is_beat_pattern(event.kind);
    });
    events.clear();
}

std::vector<ppd::Shape> SecondPass::finish(Findings& findings) {
    ppd::RecordClusters clusters = ppd::cluster_record(sketches_);
    label_beats(clusters);
    if (names_rhythm_) {
        name_fibrillation();
        name_patterns();
        std::erase_if(events_,
                      [&](const Event& event) { return event.kind == EventKind::vt && lies_over_narrow_run(event); });
    }
    findings.beats = std::move(beats_);
    findings.events = std::move(events_);
    return std::move(clusters.shapes);
}

void SecondPass::label_beats(const ppd::RecordClusters& clusters) {
    const std::vector<ppd::ClassVerdict> verdicts = ppd::classify_record(sketches_, clusters, networks_);
    for (size_t i = 0; i < beats_.size(); ++i) beats_[i].af_logit = verdicts[i].af_logit;
    fibrillation_ = rhythm::find_fibrillation(beats_);

    std::string labels;
    for (size_t i = 0; i < beats_.size(); ++i) {
        verdicts[i].apply(sketches_[i], lies_in(fibrillation_, beats_[i].time_s), beats_[i]);
        labels += beats_[i].label;
    }
    ppd::check_onsets(sketches_, labels);
    for (size_t i = 0; i < beats_.size(); ++i) {
        beats_[i].label = labels[i];
        beats_[i].shape = clusters.members[i].cluster;
    }
    if (agrees_on_waves_) ppd::agree_on_waves(beats_, sketches_);

    size_t kept = 0;
    for (size_t i = 0; i < beats_.size(); ++i) {
        Beat& beat = beats_[i];
        if (!verdicts[i].is_beat()) {
            if (i + 1 == beats_.size()) break;
            std::optional<double>& next_rr_s = beats_[i + 1].rr_s;
            next_rr_s = next_rr_s && beat.rr_s ? std::optional(*next_rr_s + *beat.rr_s) : std::nullopt;
            continue;
        }
        if (kept++ != i) beats_[kept - 1] = std::move(beat);
    }
    beats_.resize(kept);
}

std::vector<TimeSpan> SecondPass::spans_of(EventKind kind) const {
    std::vector<TimeSpan> spans;
    for (const Event& event : events_) {
        if (event.kind == kind) spans.push_back({event.start_s, *event.end_s});
    }
    return spans;
}

void SecondPass::name_fibrillation() {
    std::vector<TimeSpan> others = spans_of(EventKind::flutter);
    std::ranges::copy(spans_of(EventKind::vf), std::back_inserter(others));
    std::ranges::sort(others, {}, &TimeSpan::start_s);
    const auto add = [&](double start_s, double end_s) {
        if (end_s - start_s >= shortest_remainder_s) events_.push_back({EventKind::af, start_s, end_s, end_s});
    };
    for (TimeSpan rest : fibrillation_) {
        for (const TimeSpan& other : others) {
            if (other.end_s <= rest.start_s || other.start_s >= rest.end_s) continue;
            add(rest.start_s, other.start_s);
            rest.start_s = other.end_s;
        }
        add(rest.start_s, rest.end_s);
    }
}

bool SecondPass::lies_over_narrow_run(const Event& event) const {
    const auto first = std::ranges::lower_bound(beats_, event.start_s, {}, &Beat::time_s);
    const std::span beats(first, std::ranges::upper_bound(beats_, *event.end_s, {}, &Beat::time_s));
    const auto narrow = std::ranges::count_if(beats, [](const Beat& beat) {
        return (beat.label == 'S' || beat.label == 'N') && rhythm::qrs_width_s(beat) < rhythm::wide_qrs_s;
    });
    const bool has_ventricular_run = std::ranges::count(beats, 'V', &Beat::label) >= fewest_in_ventricular_run;
    const bool is_fast = static_cast<double>(narrow) > least_narrow_rate_hz * (*event.end_s - event.start_s);
    return is_fast && !has_ventricular_run;
}

/// What passes for a beat in fibrillation is one of its waves, and in asystole a P wave.
void SecondPass::name_patterns() {
    const std::vector<TimeSpan> fibrillation = spans_of(EventKind::vf);
    const std::vector<TimeSpan> asystole = spans_of(EventKind::asystole);
    rhythm::PatternDetector patterns;
    rhythm::EventLog log;
    for (const Beat& beat : beats_) {
        log.arrived_s = beat.decided_s;
        if (lies_in(fibrillation, beat.time_s) || lies_in(asystole, beat.time_s)) {
            patterns.interrupt(log);
        } else {
            patterns.add(beat, log);
        }
    }
    patterns.interrupt(log);
    std::ranges::copy_if(log.take_changes(), std::back_inserter(events_),
                         [](const Event& event) { return event.end_s.has_value(); });
}

}  // namespace tactus
