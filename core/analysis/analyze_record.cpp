#include "core/analysis/analyze_record.h"

#include <utility>

#include "core/analysis/interpret_record.h"
#include "core/analysis/scale_check.h"
#include "core/analysis/segments.h"
#include "core/base/input_error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr double live_block_s = 0.04;
constexpr double offline_block_s = 20;

/// Each segment's findings wait in memory for those before it.
constexpr size_t most_segments_at_once = 16;

/// Of too many leads, each is tried alone for this long, and its beats of this confidence are counted.
constexpr double audition_s = 30;
constexpr float sure_confidence = 0.99F;

/// Hands out a channel in blocks of any length, while reading it in long ones.
class BlockReader {
public:
    BlockReader(Record& record, size_t channel, double start_s)
        : record_(record),
          channel_(channel),
          rate_hz_(record.info().channels.at(channel).rate_hz),
          next_(std::llround(start_s * rate_hz_)) {}

    double time_s() const { return static_cast<double>(next_) / rate_hz_; }

    void read_until(double until_s, std::vector<double>& out) {
        const int64_t end = std::llround(until_s * rate_hz_);
        const int64_t long_block = std::llround(offline_block_s * rate_hz_);
        if (2 * (end - next_) > long_block) {
            out.resize(end - next_);
            record_.read_aligned(channel_, rate_hz_, next_, out);
        } else {
            if (buffer_.empty() || end > buffer_first_ + std::ssize(buffer_)) {
                buffer_first_ = next_;
                buffer_.resize(long_block);
                record_.read_aligned(channel_, rate_hz_, next_, buffer_);
            }
            out.assign(buffer_.begin() + (next_ - buffer_first_), buffer_.begin() + (end - buffer_first_));
        }
        next_ = end;
    }

    /// The same without a copy where the record allows it, and otherwise in `room`.
    std::span<const double> view_until(double until_s, std::vector<double>& room) {
        const std::span<const double> whole = record_.view(channel_);
        const int64_t end = std::llround(until_s * rate_hz_);
        if (whole.empty() || end > std::ssize(whole) || record_.info().other_clock(channel_)) {
            read_until(until_s, room);
            return room;
        }
        return whole.first(end).subspan(std::exchange(next_, end));
    }

private:
    Record& record_;
    size_t channel_;
    double rate_hz_;
    int64_t next_;
    std::vector<double> buffer_;
    int64_t buffer_first_ = 0;
};

/// A record that the segments take turns to read.
struct RecordInUse {
    Record& record;
    std::span<const size_t> leads;
    std::mutex mutex;
};

struct SegmentFindings {
    Findings findings;
    std::vector<ppd::Shape> shapes;
    bool is_last = false;
};

void analyze_segment(RecordInUse& source, TimeSpan span, const AnalyzerOptions& options,
                     const OrderedJobs<SegmentFindings>::Give& give) {
    const RecordInfo& info = source.record.info();
    std::vector<Channel> channels;
    std::vector<BlockReader> readers;
    for (const size_t lead : source.leads) {
        channels.push_back(info.channels.at(lead));
        readers.emplace_back(source.record, lead, span.start_s);
    }
    std::vector<Channel> axes;
    std::vector<BlockReader> axis_readers;
    for (const size_t axis : options.names_rhythm ? accelerometer_channels(info.channels) : std::vector<size_t>()) {
        axes.push_back(info.channels[axis]);
        axis_readers.emplace_back(source.record, axis, span.start_s);
    }
    CadenceMeter cadence(axes);
    std::vector<std::vector<double>> motion(axes.size());
    Analyzer analyzer(channels, options);
    const double start_s = readers[0].time_s();
    const double duration_s = info.duration_s();
    const auto place_and_give = [&](Findings findings, double until_s, bool is_last = false) {
        findings.announced = {};
        findings.share_done = duration_s > 0 ? until_s / duration_s : 1;
        delay(findings, start_s);
        for (Beat& beat : findings.beats) {
            for (Waves& waves : beat.waves) waves.lead = source.leads[waves.lead];
        }
        return give({std::move(findings), analyzer.take_shapes(), is_last});
    };

    const double block_s = options.lookahead == Lookahead::live ? live_block_s : offline_block_s;
    std::vector<std::vector<double>> room(readers.size());
    std::vector<std::span<const double>> block(readers.size());
    for (int64_t done = 0; span.start_s + static_cast<double>(done) * block_s < span.end_s; ++done) {
        const double end_s = std::min(span.start_s + static_cast<double>(done + 1) * block_s, span.end_s);
        {
            const std::scoped_lock lock(source.mutex);
            for (size_t i = 0; i < readers.size(); ++i) block[i] = readers[i].view_until(end_s, room[i]);
            for (size_t i = 0; i < axes.size(); ++i) axis_readers[i].read_until(end_s, motion[i]);
        }
        for (const Cadence& steps : cadence.push(motion)) analyzer.add_cadence(steps);
        if (!place_and_give(analyzer.push_views(block), end_s)) return;
    }
    place_and_give(analyzer.finish(), span.end_s, true);
}

/// The record's start decides for all its segments.
bool has_wrong_scale(RecordInUse& source, const AnalyzerOptions& options) {
    bool is_wrong = false;
    analyze_segment(source, {0, 2 * scale_check_s},
                    {.leads_marked = 0,
                     .is_sound = options.is_sound,
                     .models = options.models,
                     .patient_type = options.patient_type},
                    [&](const SegmentFindings& part) {
                        is_wrong |= std::ranges::count(part.findings.events, EventKind::wrong_scale, &Event::kind) > 0;
                        return true;
                    });
    return is_wrong;
}

std::vector<size_t> usable_leads(const RecordInfo& info, std::string_view choice) {
    std::vector<size_t> leads = choose_leads(info.channels, choice, info.origin);
    const Channel& first = info.channels[leads[0]];
    std::erase_if(leads, [&](size_t lead) { return !has_usable_rate(info.channels[lead]); });
    if (leads.empty()) {
        throw InputError("{}: '{}' has {:.4g} samples a second, too {} for a heartbeat; analysis needs {} to {}",
                         info.origin, excerpt(first.name), first.rate_hz,
                         first.rate_hz < lowest_ecg_rate_hz ? "few" : "many", lowest_ecg_rate_hz, highest_ecg_rate_hz);
    }
    return leads;
}

}  // namespace

std::vector<size_t> leads_to_analyze(const RecordInfo& info, std::string_view choice) {
    std::vector<size_t> leads = usable_leads(info, choice);
    leads.resize(std::min(leads.size(), ppd::most_leads));
    return leads;
}

std::vector<size_t> leads_to_analyze(Record& record, std::string_view choice) {
    std::vector<size_t> leads = usable_leads(record.info(), choice);
    if (leads.size() <= ppd::most_leads) return leads;
    std::vector<int64_t> sure_beats(record.info().channels.size());
    for (const size_t& lead : leads) {
        RecordInUse source{record, {&lead, 1}};
        analyze_segment(source, {0, std::min(audition_s, record.info().duration_s())}, {.leads_marked = 0},
                        [&](const SegmentFindings& part) {
                            for (const Beat& beat : part.findings.beats)
                                sure_beats[lead] += beat.confidence > sure_confidence ? 1 : 0;
                            return true;
                        });
    }
    std::ranges::stable_sort(leads, std::greater(), [&](size_t lead) { return sure_beats[lead]; });
    leads.resize(ppd::most_leads);
    std::ranges::sort(leads);
    return leads;
}

void check_rates(const RecordInfo& info, std::span<const size_t> leads, PatientType type) {
    const PatientInfo& patient = patient_info(type);
    for (const size_t lead : leads) {
        const Channel& channel = info.channels.at(lead);
        if (has_usable_rate(channel, type) || !has_usable_rate(channel)) continue;
        throw InputError("{}: '{}' has {:.4g} samples a second, and the patient type {} needs {:.4g} or more",
                         info.origin, excerpt(channel.name), channel.rate_hz, patient.name,
                         lowest_ecg_rate_hz * patient.speed);
    }
}

void analyze_record(Record& record, std::span<const size_t> leads, const AnalyzerOptions& options,
                    const std::function<void(const Findings&)>& deliver, const CutReached& cut_reached) {
    const double duration_s = record.info().duration_s();
    check_rates(record.info(), leads, options.patient_type);

    // The bedside path is one unbroken stream, and a probe is told times within it.
    const bool stays_whole = options.lookahead == Lookahead::live || options.probe;
    const auto cut = options.leads_marked == 0 && !options.judge_quality ? cut_for_beats_alone : cut_into_segments;
    std::vector<RecordSegment> segments = cut(stays_whole ? 0 : duration_s, options.patient_type);
    segments.back().read.end_s = duration_s;

    const size_t at_once = std::clamp<size_t>(options.threads, 1, std::min(segments.size(), most_segments_at_once));
    AnalyzerOptions each = options;
    each.announces = false;
    each.threads = options.threads / at_once;
    RecordInUse source{record, leads};
    each.has_second_pass = options.lookahead != Lookahead::live;
    if (segments.size() > 1 && !each.has_wrong_scale) each.has_wrong_scale = has_wrong_scale(source, options);
    SegmentJoiner joiner(segments, options.patient_type);
    double share_done = 0;
    OrderedJobs<SegmentFindings>::run(
        segments.size(), at_once,
        [&](size_t index, const auto& give) { analyze_segment(source, segments[index].read, each, give); },
        [&](size_t index, SegmentFindings part) {
            Findings& findings = part.findings;
            joiner.trim(index, findings, part.shapes);
            findings.share_done = share_done = std::max(share_done, findings.share_done);
            deliver(findings);
            if (cut_reached && part.is_last && index + 1 < segments.size())
                cut_reached(segments[index].own.end_s, joiner.held_events());
        });
    deliver({.events = joiner.finish(), .share_done = 1});
}

std::vector<Beat> find_beats(Record& record, std::span<const size_t> leads, const AnalyzerOptions& options) {
    std::vector<Beat> beats;
    analyze_record(record, leads, options, [&](const Findings& findings) {
        beats.insert(beats.end(), findings.beats.begin(), findings.beats.end());
    });
    return beats;
}

std::vector<Event> find_events(Record& record, std::span<const size_t> leads, AnalyzerOptions options) {
    if (!leads.empty() && options.is_sound.value_or(is_heart_sound(record.info().channels[leads[0]])))
        throw no_rhythms_in_sound(record.info());
    if (options.lookahead != Lookahead::live || leads.empty()) return interpret_record(record, leads, options)->events;
    options.leads_marked = leads.size();
    options.names_rhythm = true;
    std::vector<Event> events;
    analyze_record(record, leads, options, [&](const Findings& findings) {
        events.insert(events.end(), findings.events.begin(), findings.events.end());
    });
    settle_events(events, record.info());
    return events;
}

InputError no_rhythms_in_sound(const RecordInfo& info) {
    return InputError("{}: holds heart sound, and rhythms are named from an ECG alone", info.origin);
}

void settle_events(std::vector<Event>& events, const RecordInfo& info) {
    std::erase_if(events, [](const Event& event) { return !(event.end_s > event.start_s); });

    // To the analysis, all that is missing is a gap.
    for (Event& event : events) {
        const auto overlaps = [&](const TimeSpan& off) { return off.contains((event.start_s + *event.end_s) / 2); };
        if (event.kind == EventKind::gap && std::ranges::any_of(info.leads_off, overlaps))
            event.kind = EventKind::lead_off;
    }
    std::ranges::stable_sort(events, {}, &Event::start_s);
}

}  // namespace tactus
