#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/rhythm/vt_vf_detector.h"
#include "core/training/fit/augmenter.h"
#include "core/training/fit/composer.h"
#include "core/training/fit/fit.h"
#include "core/training/fit/ventricular_runs.h"
#include "core/training/score/alarm_labels.h"
#include "core/training/trainer.h"

namespace tactus::fit {
namespace {

using rhythm::Activity;

struct Example {
    TimeSpan span;
    std::vector<float> features;
    bool shows_beats = false;
};

struct Collected : ppd::Probe {
    std::vector<Example> segments, runs;

    Collected(const Strip& strip, const Models& models) {
        strip.analyze({.lookahead = Lookahead::live,
                       .leads_marked = strip.leads.size(),
                       .names_rhythm = true,
                       .models = &models,
                       .probe = this});
    }

    void segment(TimeSpan span, std::span<const float> row, bool shows_beats) override {
        segments.push_back({span, {row.begin(), row.end()}, shows_beats});
    }
    void run(TimeSpan span, std::span<const float> row, bool shows_beats) override {
        runs.push_back({span, {row.begin(), row.end()}, shows_beats});
    }
};

struct Examples {
    LabelledRows segments, runs;
    std::vector<std::vector<Example>> unsorted_runs;  ///< in each of these, some run is ventricular
};

using Label = std::function<std::optional<int>(const Example&)>;

int harmless(const Example& example) {
    return static_cast<int>(example.shows_beats ? Activity::ordinary : Activity::noise);
}

double share_within(std::span<const TimeSpan> spans, TimeSpan span) {
    double total_s = 0;
    for (const TimeSpan& other : spans)
        total_s += std::max(0.0, std::min(span.end_s, other.end_s) - std::max(span.start_s, other.start_s));
    return total_s / (span.end_s - span.start_s);
}

std::string_view labels_within(const Reference& reference, TimeSpan span) {
    const auto place = [&](double s) {
        return std::ranges::lower_bound(reference.beat_times_s, s) - reference.beat_times_s.begin();
    };
    return std::string_view(reference.beat_labels).substr(place(span.start_s), place(span.end_s) - place(span.start_s));
}

/// A patient's thousand rows of one kind teach little more than a hundred do.
void keep_some(const std::vector<Example>& collected, const Label& label_of, double usual_count, Random& random,
               LabelledRows& rows) {
    std::array<std::vector<const Example*>, 4> by_label;
    for (const Example& example : collected) {
        if (const auto label = label_of(example)) by_label.at(*label).push_back(&example);
    }
    for (int label = 0; label < std::ssize(by_label); ++label) {
        const double share = std::sqrt(usual_count / static_cast<double>(by_label[label].size() + 1));
        for (const Example* example : by_label[label]) {
            if (random.chance(share)) rows.add(example->features, label, 1);
        }
    }
}

/// What a database's labels can be trusted for.
struct Database {
    std::string_view folder;
    size_t versions;
    bool labels_classes;
};

std::optional<int> segment_label(const Reference& reference, const Database& database, const Example& example) {
    const double fibrillating = share_within(reference.ventricular_fibrillation, example.span);
    const double racing = share_within(reference.ventricular_tachycardia, example.span);
    if (share_within(reference.unreadable, example.span) > 0) return std::nullopt;
    if (fibrillating > 0.8) return static_cast<int>(Activity::fibrillation);
    if (racing > 0.85) return static_cast<int>(Activity::tachycardia);
    if (fibrillating + racing > 0.3) return std::nullopt;

    // Where beats have no classes and tachycardia no label, fast beats may be anything.
    const bool may_race = !database.labels_classes && reference.ventricular_tachycardia.empty() &&
                          !reference.ventricular_fibrillation.empty() &&
                          labels_within(reference, example.span).size() > 6;
    return may_race ? std::nullopt : std::optional(harmless(example));
}

std::optional<int> run_label(const Reference& reference, const Database& database, const Example& example) {
    if (share_within(reference.ventricular_fibrillation, example.span) > 0) return std::nullopt;
    if (share_within(reference.ventricular_tachycardia, example.span) > 0.9)
        return static_cast<int>(Activity::tachycardia);
    if (!database.labels_classes) return std::nullopt;
    const auto ventricular = std::ranges::count(labels_within(reference, example.span), 'V');
    if (ventricular == 4) return std::nullopt;
    return ventricular > 4 ? static_cast<int>(Activity::tachycardia) : harmless(example);
}

void collect(const Strip& strip, const Database& database, const Models& models, Random& random, Examples& examples) {
    const Collected collected(strip, models);
    const Reference& reference = strip.reference;
    const double usual_count = std::clamp(strip.duration_s() / 6, 4.0, 80.0);
    keep_some(
        collected.segments, [&](const Example& a) { return segment_label(reference, database, a); }, usual_count,
        random, examples.segments);
    keep_some(
        collected.runs, [&](const Example& a) { return run_label(reference, database, a); }, usual_count / 2, random,
        examples.runs);
}

/// The first version is the strip as it is, or its first part if it has no tachycardia.
Strip version_of(const Strip& whole, size_t version, Augmenter& augmenter, Random& random) {
    constexpr double longest_s = 900;
    if (version == 0)
        return whole.reference.ventricular_tachycardia.empty() ? whole.cut(whole.some_leads(0, random), 0, longest_s)
                                                               : whole;
    const double from_s = random.uniform(0, std::max(0.0, whole.duration_s() - 600));
    Strip strip = whole.cut(std::array{version % whole.leads.size()}, from_s, from_s + 600);
    if (version % 3 == 0) add_ventricular_runs(strip, random);

    // Fibrillation slows down as it goes on.
    const bool may_slow = !strip.reference.ventricular_fibrillation.empty() && version % 3 == 1;
    strip.time_scale(std::exp(may_slow ? random.uniform(0.2, 0.55) : random.uniform(-0.18, 0.18)));
    if (may_slow) strip.reference.unreadable = strip.reference.ventricular_tachycardia;
    const double sign = random.sign();
    for (double& sample : strip.leads[0]) sample *= sign;
    if (random.chance(0.6)) augmenter.add_noise(strip, strip.reference.ventricular_fibrillation.empty() ? 0.5 : 0.08);
    augmenter.change_device(strip);
    return strip;
}

/// An alarm's label is for the seconds before it, and does not say which of them.
void collect_alarm(const Strip& strip, const AlarmLabel& alarm, const Models& models, Random& random,
                   Examples& examples) {
    Collected collected(strip, models);
    const auto is_earlier = [&](const Example& example) { return example.span.start_s < 0.73 * strip.duration_s(); };
    for (std::vector<Example>* rows : {&collected.segments, &collected.runs}) std::erase_if(*rows, is_earlier);
    if (!alarm.is_true) {
        keep_some(collected.segments, harmless, 15, random, examples.segments);
        keep_some(collected.runs, harmless, 15, random, examples.runs);
    } else if (alarm.kind == EventKind::vt) {
        examples.unsorted_runs.push_back(std::move(collected.runs));
    }
}

/// Takes the likeliest runs before each true alarm for its cause.
void sort_runs(Examples& examples, const Network& network) {
    Activations activations;
    for (const std::vector<Example>& runs : examples.unsorted_runs) {
        std::vector<float> logits;
        logits.reserve(runs.size());
        for (const Example& example : runs) logits.push_back(network.run(example.features, activations)[1]);
        const auto joint = [&](const Example& example) {
            std::vector<float> own;
            for (size_t i = 0; i < runs.size(); ++i) {
                if (runs[i].span.start_s == example.span.start_s) own.push_back(logits[i]);
            }
            return mean(own);
        };
        std::vector<const Example*> likeliest;
        for (const Example& example : runs) {
            if (joint(example) > joint(*std::ranges::max_element(runs, {}, joint)) - 2.5) likeliest.push_back(&example);
        }
        for (const Example* example : likeliest) {
            examples.runs.add(example->features, static_cast<int>(Activity::tachycardia),
                              static_cast<float>(6 / std::sqrt(likeliest.size())));
        }
    }
}

/// Fast rhythms of either width, and harmless ones under the artefacts that pass for lethal.
Strip composed_strip(const BeatLibrary& library, Augmenter& augmenter, Random& random) {
    constexpr std::array fast{Disorder::very_fast, Disorder::atrial_runs, Disorder::flutter, Disorder::ventricular_runs,
                              Disorder::wide_from_the_start};
    constexpr std::array harmless{Disorder::none, Disorder::exercise, Disorder::ventricular_beats};
    const bool is_fast = random.chance(0.4);
    const Disorder disorder = is_fast ? fast.at(random.below(fast.size())) : harmless.at(random.below(harmless.size()));
    Strip strip = compose(invent_rhythm(disorder, disorder >= Disorder::very_fast ? 15 : 35, random), library, random);
    augmenter.add_noise(strip, is_fast || random.chance(0.7) ? 0.05 : 0.6);
    const double artefact = is_fast ? 1 : random.uniform(0, 1);
    if (artefact < 0.3) {
        augmenter.add_running(strip);
    } else if (artefact < 0.67) {
        augmenter.add_detachment(strip);
    } else if (artefact < 1) {
        augmenter.add_undulation(strip);
    }
    augmenter.change_device(strip);
    return strip;
}

using Job = std::function<void(Augmenter&, Random&, Examples&)>;

std::vector<Job> jobs_for(const Corpus& corpus, const BeatLibrary& library, const Models& models) {
    static constexpr std::array<Database, 6> databases{{{"mitdb", 4, true},
                                                        {"svdb", 2, true},
                                                        {"nsrdb", 3, true},
                                                        {"handheld", 3, false},
                                                        {"cudb", 9, false},
                                                        {"vfdb", 13, false}}};
    std::vector<Job> jobs;
    for (const Database& database : databases) {
        for (const auto& header : corpus.records(database.folder, "atr")) {
            jobs.emplace_back([&, header](Augmenter& augmenter, Random& random, Examples& examples) {
                const Strip whole = load_strip(header, "atr");
                for (size_t version = 0; version < database.versions; ++version)
                    collect(version_of(whole, version, augmenter, random), database, models, random, examples);
            });
        }
    }
    for (const AlarmLabel& alarm : corpus.alarms()) {
        jobs.emplace_back([&, alarm](Augmenter& augmenter, Random& random, Examples& examples) {
            Strip strip = load_strip(alarm.header, "");
            for (int version = 0; version < 3; ++version) {
                collect_alarm(strip, alarm, models, random, examples);
                strip.time_scale(std::exp(random.uniform(-0.1, 0.05)));
                augmenter.change_device(strip);
            }
        });
    }
    jobs.insert(jobs.end(), corpus.scaled(300), [&](Augmenter& augmenter, Random& random, Examples& examples) {
        const Strip patient = simulate_strip(random_patient(random), 25);
        collect(patient.cut(std::array{random.below(standard_leads.size())}, 0, 25), databases[0], models, random,
                examples);
        collect(augmenter.heartless(20), databases[0], models, random, examples);
    });
    jobs.insert(jobs.end(), corpus.scaled(1200), [&](Augmenter& augmenter, Random& random, Examples& examples) {
        collect(composed_strip(library, augmenter, random), databases[0], models, random, examples);
    });
    return jobs;
}

}  // namespace

void fit_rhythm(const Corpus& corpus, Models& models) {
    models.segments = models.runs = {};
    const BeatLibrary library(corpus, models);
    const std::vector<Job> jobs = jobs_for(corpus, library, models);
    std::vector<Examples> parts(jobs.size());
    for_each_in_parallel(jobs.size(), processor_count(), [&](size_t job) {
        Random random(job + 1);
        Augmenter augmenter(corpus, random);
        jobs[job](augmenter, random, parts[job]);
    });
    Examples all;
    for (Examples& part : parts) {
        all.segments.append(part.segments);
        all.runs.append(part.runs);
        std::ranges::move(part.unsorted_runs, std::back_inserter(all.unsorted_runs));
    }
    const auto plan = [&](size_t classes, double input_noise) {
        return ClassifierPlan{{32, 16}, classes, corpus.scaled(4'000'000), 0.1, input_noise};
    };
    models.segments = fit_classifier(all.segments, plan(4, 0.2));
    sort_runs(all, fit_classifier(all.runs, plan(3, 0.3)));
    models.runs = fit_classifier(all.runs, plan(3, 0.3));
}

}  // namespace tactus::fit
