#include "tests/support/signals.h"

#include "core/analysis/analyze_record.h"

namespace tactus::test {

void Ecg::alter(size_t lead, TimeSpan span, const std::function<double(double, double)>& change) {
    for (size_t i = 0; i < leads[lead].size(); ++i) {
        const double time_s = static_cast<double>(i) / rate_hz();
        if (span.contains(time_s)) leads[lead][i] = change(time_s, leads[lead][i]);
    }
}

Ecg simulate(const PatientSettings& settings, double duration_s, const std::vector<size_t>& leads) {
    Patient patient(settings);
    const auto all = patient.generate(static_cast<size_t>(duration_s * settings.rate_hz));
    Ecg ecg{.truth = patient.true_beats()};
    for (const size_t lead : leads) {
        ecg.channels.push_back(patient.channels()[lead]);
        ecg.leads.push_back(all[lead]);
    }
    return ecg;
}

PatientSettings clean(Rhythm rhythm) {
    return {.rhythm = rhythm, .noise_mv = 0, .breathing = 0};
}

Findings analyze(const Ecg& ecg, const AnalyzerOptions& options, const std::vector<size_t>& cuts) {
    Analyzer analyzer(ecg.channels, options);
    Findings all;
    const auto keep = [&](const Findings& more) {
        all.announced.insert(all.announced.end(), more.announced.begin(), more.announced.end());
        all.beats.insert(all.beats.end(), more.beats.begin(), more.beats.end());
        all.quality.insert(all.quality.end(), more.quality.begin(), more.quality.end());
        all.events.insert(all.events.end(), more.events.begin(), more.events.end());
    };
    const size_t length = ecg.leads[0].size();
    for (size_t first = 0, turn = 0; first < length; ++turn) {
        const size_t count = std::min(cuts.empty() ? length : cuts[turn % cuts.size()], length - first);
        std::vector<std::vector<double>> block;
        block.reserve(ecg.leads.size());
        for (const auto& lead : ecg.leads) block.emplace_back(lead.data() + first, lead.data() + first + count);
        keep(analyzer.push(block));
        first += count;
    }
    keep(analyzer.finish());
    return all;
}

Findings analyze_whole(const Ecg& ecg, AnalyzerOptions options) {
    MemoryRecord record("memory", ecg.channels, ecg.leads);
    const std::vector<size_t> leads = leads_to_analyze(record, "");
    options.leads_marked = leads.size();
    options.names_rhythm = true;
    Findings all;
    analyze_record(record, leads, options, [&](const Findings& more) {
        all.beats.insert(all.beats.end(), more.beats.begin(), more.beats.end());
        all.quality.insert(all.quality.end(), more.quality.begin(), more.quality.end());
        all.events.insert(all.events.end(), more.events.begin(), more.events.end());
    });
    settle_events(all.events, record.info());
    return all;
}

std::set<std::string_view> names_of(const std::vector<Event>& events) {
    std::set<std::string_view> names;
    for (const Event& event : events) names.insert(event_name(event.kind));
    return names;
}

int64_t beat_errors(const Ecg& ecg, const std::vector<Beat>& beats, TimeSpan span) {
    span.end_s = std::min(span.end_s, ecg.duration_s() - 0.1);
    std::vector<double> truth;
    std::vector<double> found;
    truth.reserve(ecg.truth.size());
    found.reserve(beats.size());
    for (const TrueBeat& beat : ecg.truth) truth.push_back(beat.r_s);
    for (const Beat& beat : beats) found.push_back(beat.time_s);
    for (const TimeMatch& match : match_times(truth, found)) truth[match.truth] = found[match.found] = -1;
    const auto unmatched = [&](double time_s) { return span.contains(time_s); };
    return std::count_if(truth.begin(), truth.end(), unmatched) + std::count_if(found.begin(), found.end(), unmatched);
}

}  // namespace tactus::test
