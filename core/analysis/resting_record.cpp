#include "core/analysis/resting_record.h"

#include "core/analysis/analyze_record.h"

namespace tactus {

resting::RestingEcg analyze_resting(Record& record, double start_s, const Models& models) {
    resting::TwelveLeads leads = resting::read_twelve_leads(record, start_s);

    // Each lead keeps its place as a channel, and so in the marks.
    std::vector<Channel> channels;
    std::vector<std::vector<double>> values;
    std::vector<size_t> present;
    for (size_t place = 0; place < lead::count; ++place) {
        channels.push_back({std::string(lead_names[place]), "mV", resting::rate_hz});
        values.emplace_back(leads.traces[place].begin(), leads.traces[place].end());
        if (!values.back().empty()) present.push_back(place);
    }
    MemoryRecord part(record.info().origin, std::move(channels), std::move(values));
    std::vector<Beat> beats;
    std::vector<double> spikes_s;
    bool fibrillates = false;

    // The median beat has its own agreement, of all the leads.
    const AnalyzerOptions options{
        .leads_marked = present.size(), .names_rhythm = true, .models = &models, .agrees_on_waves = false};
    analyze_record(part, present, options, [&](const Findings& findings) {
        beats.insert(beats.end(), findings.beats.begin(), findings.beats.end());
        for (const LoneMark& mark : findings.lone_marks) {
            if (mark.kind == LoneMark::Kind::pacer_spike) spikes_s.push_back(mark.time_s);
        }
        for (const Event& event : findings.events)
            fibrillates |= event.kind == EventKind::vf && *event.end_s - event.start_s > part.info().duration_s() / 2;
    });

    // What passes for a beat in fibrillation is one of its waves, and has no intervals to measure.
    if (fibrillates) beats.clear();
    resting::RestingEcg ecg = resting::describe(std::move(leads), std::move(beats), spikes_s);
    if (fibrillates) ecg.rhythm = {"other", "Pattern of ventricular fibrillation", "waves with no QRS complexes"};
    return ecg;
}

}  // namespace tactus
