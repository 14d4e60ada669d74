#include "core/training/fit/ventricular_runs.h"

#include <algorithm>

namespace tactus::fit {
namespace {

constexpr double before_s = 0.12;
constexpr double after_s = 0.45;

/// At a fast rate the T wave comes sooner, and runs into the next beat.
void lay_down(std::span<const double> from, double source, std::span<double> onto, double target, double rate_hz,
              double interval_s, double gain) {
    const double hurry = std::max(1.0, 0.36 / (interval_s - 0.08));
    const auto value_at = [&](double offset_s) { return from[std::llround(source + offset_s * rate_hz)]; };
    for (int64_t i = std::llround(-before_s * rate_hz) + 1;; ++i) {
        const double time_s = static_cast<double>(i) / rate_hz;
        const double offset_s = time_s < 0.08 ? time_s : 0.08 + (time_s - 0.08) * hurry;
        if (offset_s >= after_s) return;
        const double base =
            std::lerp(value_at(-before_s), value_at(after_s), (offset_s + before_s) / (before_s + after_s));
        onto[std::llround(target) + i] += gain * (value_at(offset_s) - base);
    }
}

void replace_labels(Reference& reference, TimeSpan span, const std::vector<double>& times_s) {
    std::vector<double>& beats_s = reference.beat_times_s;
    const auto first = std::ranges::lower_bound(beats_s, span.start_s);
    const auto end = std::ranges::lower_bound(beats_s, span.end_s);
    reference.beat_labels.replace(first - beats_s.begin(), end - first, times_s.size(), 'V');
    beats_s.insert(beats_s.erase(first, end), times_s.begin(), times_s.end());
    reference.ventricular_tachycardia.push_back({times_s.front() - before_s, times_s.back() + 0.3});
}

}  // namespace

void add_ventricular_runs(Strip& strip, Random& random) {
    const Strip original = strip;
    const std::vector<double>& beats_s = original.reference.beat_times_s;
    std::vector<double> models_s;
    for (size_t i = 1; i + 1 < beats_s.size(); ++i) {
        const bool stands_alone = beats_s[i] - beats_s[i - 1] > 0.4 && beats_s[i + 1] - beats_s[i] > 0.6;
        if (original.reference.beat_labels[i] == 'V' && stands_alone && beats_s[i] > 1 &&
            beats_s[i] < strip.duration_s() - 1)
            models_s.push_back(beats_s[i]);
    }
    for (double due_s = 15; !models_s.empty(); due_s += random.uniform(25, 45)) {
        const auto last = std::ranges::lower_bound(beats_s, due_s);
        if (last == beats_s.end() || *last > strip.duration_s() - 20) return;
        const double model_s = models_s[random.below(models_s.size())];
        const double interval_s = random.uniform(0.28, 0.58);
        const double unevenness = random.log_uniform(0.005, 0.1);
        std::vector<double> times_s{*last + random.uniform(0.48, 0.6)};
        for (const auto count = static_cast<size_t>(random.log_uniform(5, 22)); times_s.size() < count;)
            times_s.push_back(times_s.back() + interval_s * (1 + random.normal(unevenness)));
        const auto next = std::ranges::lower_bound(beats_s, times_s.back() + 0.7);
        if (next == beats_s.end() || *next > strip.duration_s() - 1) return;
        const TimeSpan span{*last + 0.36, *next - 0.22};
        for (size_t lead = 0; lead < strip.leads.size(); ++lead) {
            std::vector<double>& samples = strip.leads[lead];
            const int64_t first = std::llround(span.start_s * strip.rate_hz);
            const int64_t end = std::llround(span.end_s * strip.rate_hz);
            const double size = original.qrs_size(lead);
            for (int64_t i = first + 1; i < end; ++i) {
                samples[i] = std::lerp(samples[first], samples[end],
                                       static_cast<double>(i - first) / static_cast<double>(end - first)) +
                             random.normal(0.005 * size);
            }
            for (const double time_s : times_s) {
                lay_down(original.leads[lead], model_s * strip.rate_hz, samples, time_s * strip.rate_hz, strip.rate_hz,
                         interval_s, 1 + random.normal(2 * unevenness));
            }
        }
        replace_labels(strip.reference, span, times_s);
    }
}

}  // namespace tactus::fit
