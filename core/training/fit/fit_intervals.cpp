#include <numbers>

#include "core/rhythm/interval_rhythm.h"
#include "core/training/fit/fit.h"
#include "core/training/score/score.h"
#include "core/training/trainer.h"

namespace tactus::fit {
namespace {

constexpr size_t hidden = 24;
constexpr size_t series_shown = 160'000;
constexpr size_t batch = 16;
constexpr size_t longest_series = 200;

/// Of the series that are shown. The rest are long records.
constexpr double share_made_up = 0.14;
constexpr double share_short = 0.04;
constexpr double share_made_up_af = 0.04;

/// A rhythm seldom changes in the databases, so without these the network would blur each change over a minute.
constexpr double share_spliced = 0.35;

struct LabelledInterval {
    float length_s;
    std::optional<bool> is_af;
};

using Series = std::vector<LabelledInterval>;

Series series_of(const Reference& reference) {
    Series series;
    const std::vector<double>& times_s = reference.beat_times_s;
    for (size_t i = 1; i < times_s.size(); ++i) {
        if (times_s[i] <= times_s[i - 1]) continue;
        const bool is_unknown = any_contains(reference.atrial_flutter, times_s[i]) ||
                                any_contains(reference.ventricular_fibrillation, times_s[i]);
        series.push_back(
            {static_cast<float>(times_s[i] - times_s[i - 1]),
             is_unknown ? std::nullopt : std::optional(any_contains(reference.atrial_fibrillation, times_s[i]))});
    }
    return series;
}

/// The databases' patients are old. Those who wear a strap are mostly young, and their hearts follow each breath.
Series lively_sinus_rhythm(Random& random) {
    const double usual_s = random.log_uniform(0.35, 1.5);
    const double depth = random.uniform(0, 0.17) * std::min(usual_s * usual_s, 1.0);
    const double breath_hz = random.log_uniform(0.08, 0.4);
    const double wander = random.log_uniform(0.02, 0.3);
    const double ectopy = random.chance(0.3) ? random.log_uniform(0.01, 0.2) : 0;
    const double drift = usual_s * random.uniform(0.003, 0.04);
    Series series;
    double phase = 0, breath = 0, slow = 0, owed_s = 0;
    while (series.size() < longest_series) {
        breath = 0.85 * breath + random.normal(wander);
        slow = 0.85 * slow + random.normal(drift);
        const double swing = depth * std::exp(-std::abs(breath)) * std::sin(phase) + random.normal(depth / 8);
        const double due_s = usual_s * std::exp(swing + slow);
        phase += 2 * std::numbers::pi * breath_hz * std::exp(breath / 2) * due_s;
        const double early_s = owed_s == 0 && random.chance(ectopy) ? due_s * random.uniform(0.2, 0.4) : 0;
        series.push_back({static_cast<float>(due_s - early_s + owed_s), false});
        owed_s = early_s * random.uniform(0.3, 1);
    }
    return series;
}

/// Each interval is drawn by itself.
Series plain_fibrillation(Random& random) {
    const double usual_s = random.log_uniform(0.4, 1.1);
    const double scatter = random.uniform(0.13, 0.3);
    Series series;
    while (series.size() < longest_series)
        series.push_back({static_cast<float>(usual_s * std::exp(random.normal(scatter))), true});
    return series;
}

/// At another rate, and as a strap would report it: with beats that are lost, added or misplaced.
Series as_reported(std::span<const LabelledInterval> truth, Random& random) {
    const auto scale = static_cast<float>(std::exp(random.uniform(-0.2, 0.25)));
    const double faults = random.chance(0.3) ? random.log_uniform(0.003, 0.06) : 0;
    const double jitter_s = random.chance(0.5) ? random.uniform(0, 0.005) : 0;
    Series series;
    float owed_s = 0;
    for (LabelledInterval interval : truth) {
        interval.length_s = interval.length_s * scale + owed_s;
        owed_s = static_cast<float>(random.normal(jitter_s));
        if (random.chance(faults)) {
            const size_t fault = random.below(3);
            const auto part_s = static_cast<float>(interval.length_s * random.uniform(0.2, 0.6));
            if (fault == 1) series.push_back({part_s, interval.is_af});
            if (fault == 1) interval.length_s -= part_s;
            if (fault != 1) owed_s = fault == 0 ? interval.length_s : part_s / 2;
        }
        interval.length_s -= owed_s;
        if (interval.length_s > 0) series.push_back(interval);
    }
    return series;
}

std::span<const LabelledInterval> some_of(const Series& series, Random& random) {
    const size_t length = std::min(series.size(), random.chance(0.2) ? 20 + random.below(60) : longest_series);
    return std::span(series).subspan(random.below(series.size() - length + 1), length);
}

void learn_from(const Series& series, Trainer& trainer) {
    std::vector<float> lengths_s(series.size());
    std::ranges::transform(series, lengths_s.begin(), &LabelledInterval::length_s);
    const std::vector<float> rows = rhythm::interval_rows(lengths_s);
    const std::span<const float> logits = trainer.forward(rows);
    std::vector<float> gradient(logits.size());
    for (size_t i = 0; i < series.size(); ++i) {
        if (!series[i].is_af) continue;
        gradient[i * kernels::lanes] = logits[i * kernels::lanes];
        cross_entropy_gradient(std::span(gradient).subspan(i * kernels::lanes, 1), *series[i].is_af ? 1 : 0, 1);
    }
    trainer.backward(std::move(gradient));
}

}  // namespace

void fit_intervals(const Corpus& corpus, Models& models) {
    std::vector<Series> long_ones;
    std::vector<Series> short_ones;
    for (const std::string_view database : {"intervals", "mitdb"}) {
        for (const auto& header : corpus.records(database, "atr")) {
            // A day has more to teach than half an hour.
            long_ones.insert(long_ones.end(), database == "intervals" ? 4 : 1,
                             series_of(read_reference(header, "atr")));
        }
    }
    for (const LabelledStrip& strip : corpus.short_strips()) {
        if (strip.is_af && strip.header.parent_path().filename() == "handheld")
            short_ones.push_back(series_of(strip.load(models).reference));
    }
    Random random(1);
    std::vector<Layer> layers{{rhythm::interval_row_width, hidden, 3, 1}};
    for (const size_t spacing : {1, 3, 9, 20, 30}) layers.push_back({hidden, hidden, 3, spacing});
    layers.push_back({hidden, kernels::lanes});
    Trainer trainer(layers, 0.2, random);
    const size_t showings = corpus.scaled(series_shown);
    const auto drawn = [&] {
        const std::vector<Series>& pool = random.chance(share_short) && !short_ones.empty() ? short_ones : long_ones;
        const Series made_up = random.chance(share_made_up)      ? lively_sinus_rhythm(random)
                               : random.chance(share_made_up_af) ? plain_fibrillation(random)
                                                                 : Series();
        return as_reported(some_of(made_up.empty() ? pool.at(random.below(pool.size())) : made_up, random), random);
    };
    for (size_t shown = 1; shown <= showings; ++shown) {
        Series series = drawn();
        if (series.size() > longest_series / 2 && random.chance(share_spliced)) {
            const Series later = drawn();
            series.resize(longest_series / 2);
            std::copy_n(later.begin(), std::min(later.size(), longest_series / 2), std::back_inserter(series));
        }
        if (!series.empty()) learn_from(series, trainer);
        if (shown % batch == 0) trainer.step(static_cast<double>(shown) / static_cast<double>(showings));
    }
    models.intervals = trainer.network();
}

}  // namespace tactus::fit
