#include "core/training/fit/strip.h"

#include "core/analysis/analyze_record.h"
#include "core/base/statistics.h"
#include "core/record/formats.h"

namespace tactus::fit {

void Strip::retime(const std::function<double(double)>& new_time_s) {
    const auto move = [&](double& time_s) { time_s = new_time_s(time_s); };
    const auto move_span = [&](TimeSpan& span) {
        move(span.start_s);
        move(span.end_s);
    };
    std::ranges::for_each(reference.beat_times_s, move);
    for (auto& times_s : reference.point_times_s) std::ranges::for_each(times_s, move);
    for (std::vector<TimeSpan>* spans :
         {&reference.ventricular_fibrillation, &reference.ventricular_tachycardia, &reference.atrial_fibrillation,
          &reference.atrial_flutter, &reference.unreadable}) {
        std::ranges::for_each(*spans, move_span);
    }
    move_span(reference.annotated);
}

void Strip::remove_beats(TimeSpan span) {
    std::vector<double>& beats_s = reference.beat_times_s;
    const auto first = std::ranges::lower_bound(beats_s, span.start_s);
    const auto end = std::ranges::lower_bound(beats_s, span.end_s);
    reference.beat_labels.erase(first - beats_s.begin(), end - first);
    beats_s.erase(first, end);
}

void Strip::add_wave(size_t lead, const Deflection& wave) {
    const int64_t end = std::min<int64_t>(std::ssize(leads[lead]), std::llround(wave.end_s() * rate_hz) + 1);
    for (int64_t i = std::max<int64_t>(0, std::llround(wave.start_s() * rate_hz)); i < end; ++i) {
        leads[lead][i] += wave.at(static_cast<double>(i) / rate_hz).x;
    }
}

Strip Strip::cut(std::span<const size_t> kept_leads, double from_s, double to_s) const {
    const int64_t first = std::max<int64_t>(0, std::llround(from_s * rate_hz));
    const int64_t end = std::min<int64_t>(std::ssize(leads[0]), std::llround(to_s * rate_hz));
    Strip part{.rate_hz = rate_hz, .reference = reference};
    for (const size_t lead : kept_leads)
        part.leads.emplace_back(leads[lead].begin() + first, leads[lead].begin() + end);
    part.retime([&](double time_s) { return time_s - static_cast<double>(first) / rate_hz; });
    return part;
}

std::vector<size_t> Strip::some_leads(double chance_of_one, Random& random) const {
    std::vector<size_t> chosen(leads.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    std::ranges::shuffle(chosen, random.engine());
    chosen.resize(random.chance(chance_of_one) ? 1 : std::min(leads.size(), 2 + random.below(leads.size())));
    return chosen;
}

void Strip::time_scale(double factor) {
    rate_hz /= factor;
    retime([&](double time_s) { return time_s * factor; });
}

double Strip::qrs_size(size_t lead) const {
    const int64_t reach = std::llround(0.06 * rate_hz);
    std::vector<double> sizes;
    for (const double time_s : reference.beat_times_s) {
        const int64_t at = std::llround(time_s * rate_hz);
        if (at < reach || at + reach > std::ssize(leads[lead])) continue;
        const auto [lowest, highest] = std::ranges::minmax(std::span(leads[lead]).subspan(at - reach, 2 * reach));
        if (highest > lowest) sizes.push_back(highest - lowest);
    }
    return sizes.empty() ? 1 : median(sizes);
}

std::vector<Beat> Strip::analyze(const AnalyzerOptions& options) const {
    MemoryRecord record("strip", std::vector<Channel>(leads.size(), {.rate_hz = rate_hz}), leads);
    std::vector<size_t> all(leads.size());
    std::iota(all.begin(), all.end(), 0);
    return find_beats(record, all, options);
}

Strip load_strip(const std::filesystem::path& header, std::string_view annotator) {
    const auto record = open_record(header);
    Strip strip{.rate_hz = record->info().channels[0].rate_hz};
    for (size_t lead = 0; lead < record->info().channels.size(); ++lead) strip.leads.push_back(record->read_all(lead));
    if (!annotator.empty()) strip.reference = read_reference(header, annotator);
    return strip;
}

Strip simulate_strip(const PatientSettings& settings, double duration_s) {
    Patient patient(settings);
    Strip strip{settings.rate_hz, patient.generate(static_cast<size_t>(duration_s * settings.rate_hz))};
    Reference& reference = strip.reference;
    reference.annotated = {0, duration_s};
    if (settings.rhythm == Rhythm::vf) reference.ventricular_fibrillation = {reference.annotated};
    if (settings.rhythm == Rhythm::vt) reference.ventricular_tachycardia = {reference.annotated};
    if (settings.rhythm == Rhythm::af) reference.atrial_fibrillation = {reference.annotated};
    for (const TrueBeat& beat : patient.true_beats()) {
        reference.beat_times_s.push_back(beat.r_s);
        reference.beat_labels += beat.ventricular ? 'V' : 'N';
        // In the order of Point.
        const std::array<std::optional<double>, point_names.size()> times_s{
            beat.p_on, beat.p,       beat.p_off, beat.qrs_on, beat.q, beat.r_s,
            beat.s,    beat.qrs_off, beat.t,     beat.t_off,  beat.u};
        for (size_t point = 0; point < times_s.size(); ++point) {
            if (times_s[point]) reference.point_times_s[point].push_back(*times_s[point]);
        }
    }
    return strip;
}

}  // namespace tactus::fit
