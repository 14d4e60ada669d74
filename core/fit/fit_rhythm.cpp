#include "core/fit/distortion.h"
#include "core/fit/fit.h"
#include "core/fit/ventricular_runs.h"
#include "core/learning/trainer.h"
#include "core/rhythm/watch/ventricles.h"
#include "core/score/alarm_labels.h"
#include "core/signal/parallel.h"
#include "core/signal/statistics.h"

namespace tactus::fit {
namespace {

using rhythm::Activity;

struct Asked {
    TimeSpan span;
    std::vector<float> features;
    bool shows_beats = false;
};

struct Questions : ppd::Probe {
    std::vector<Asked> stretches, runs, beats;

    Questions(const Strip& strip, const Models& models) {
        strip.analyze({.lookahead = Lookahead::live,
                       .leads_marked = strip.leads.size(),
                       .names_rhythm = true,
                       .models = &models,
                       .probe = this});
    }

    void stretch(TimeSpan span, std::span<const float> row, bool shows_beats) override {
        stretches.push_back({span, {row.begin(), row.end()}, shows_beats});
    }
    void run(TimeSpan span, std::span<const float> row, bool shows_beats) override {
        runs.push_back({span, {row.begin(), row.end()}, shows_beats});
    }
    void atria(TimeSpan span, std::span<const float> row) override {
        beats.push_back({span, {row.begin(), row.end()}});
    }
};

struct Examples {
    LabelledRows stretches, runs, atria;
    std::vector<std::vector<Asked>> unsorted_runs;  ///< in each of these, some run is ventricular
};

using Label = std::function<std::optional<int>(const Asked&)>;

int harmless(const Asked& asked) {
    return static_cast<int>(asked.shows_beats ? Activity::ordinary : Activity::noise);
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
void keep_some(const std::vector<Asked>& questions, const Label& label_of, double usual_count, Random& random,
               LabelledRows& rows) {
    std::array<std::vector<const Asked*>, 4> by_label;
    for (const Asked& asked : questions) {
        if (const auto label = label_of(asked)) by_label.at(*label).push_back(&asked);
    }
    for (int label = 0; label < std::ssize(by_label); ++label) {
        const double share = std::sqrt(usual_count / static_cast<double>(by_label[label].size() + 1));
        for (const Asked* asked : by_label[label]) {
            if (random.chance(share)) rows.add(asked->features, label, 1);
        }
    }
}

/// What a database's labels can be trusted for.
struct Database {
    std::string_view folder;
    size_t versions;
    bool labels_classes;
    bool labels_atria;
};

std::optional<int> stretch_label(const Reference& reference, const Database& database, const Asked& asked) {
    const double fibrillating = share_within(reference.ventricular_fibrillation, asked.span);
    const double racing = share_within(reference.ventricular_tachycardia, asked.span);
    if (share_within(reference.unreadable, asked.span) > 0) return std::nullopt;
    if (fibrillating > 0.8) return static_cast<int>(Activity::fibrillation);
    if (racing > 0.85) return static_cast<int>(Activity::tachycardia);
    if (fibrillating + racing > 0.3) return std::nullopt;

    // Where beats have no classes and tachycardia no label, fast beats may be anything.
    const bool may_race = !database.labels_classes && reference.ventricular_tachycardia.empty() &&
                          !reference.ventricular_fibrillation.empty() &&
                          labels_within(reference, asked.span).size() > 6;
    return may_race ? std::nullopt : std::optional(harmless(asked));
}

std::optional<int> run_label(const Reference& reference, const Database& database, const Asked& asked) {
    if (share_within(reference.ventricular_fibrillation, asked.span) > 0) return std::nullopt;
    if (share_within(reference.ventricular_tachycardia, asked.span) > 0.9)
        return static_cast<int>(Activity::tachycardia);
    if (!database.labels_classes) return std::nullopt;
    const auto ventricular = std::ranges::count(labels_within(reference, asked.span), 'V');
    if (ventricular == 4) return std::nullopt;
    return ventricular > 4 ? static_cast<int>(Activity::tachycardia) : harmless(asked);
}

std::optional<int> atria_label(const Reference& reference, const Asked& asked) {
    const double share = share_within(reference.atrial_fibrillation, asked.span);
    if (share_within(reference.atrial_flutter, asked.span) > 0.2 || (share > 0.35 && share < 0.65)) return std::nullopt;
    return share > 0.5 ? 1 : 0;
}

void collect(const Strip& strip, const Database& database, const Models& models, Random& random, Examples& examples) {
    const Questions questions(strip, models);
    const Reference& reference = strip.reference;
    const double usual_count = std::clamp(strip.duration_s() / 6, 4.0, 80.0);
    keep_some(
        questions.stretches, [&](const Asked& a) { return stretch_label(reference, database, a); }, usual_count, random,
        examples.stretches);
    keep_some(
        questions.runs, [&](const Asked& a) { return run_label(reference, database, a); }, usual_count / 2, random,
        examples.runs);
    if (database.labels_atria)
        keep_some(
            questions.beats, [&](const Asked& a) { return atria_label(reference, a); }, 60, random, examples.atria);
}

/// The first version is the strip as it is.
Strip version_of(const Strip& whole, size_t version, Distortion& distortion, Random& random) {
    if (version == 0) return whole;
    const double from_s = random.uniform(0, std::max(0.0, whole.duration_s() - 600));
    Strip strip = whole.cut(std::array{version % whole.leads.size()}, from_s, from_s + 600);
    if (version % 3 == 0) add_ventricular_runs(strip, random);

    // Fibrillation slows down as it goes on.
    const bool may_slow = !strip.reference.ventricular_fibrillation.empty() && version % 3 == 1;
    strip.stretch(std::exp(may_slow ? random.uniform(0.2, 0.55) : random.uniform(-0.18, 0.18)));
    if (may_slow) strip.reference.unreadable = strip.reference.ventricular_tachycardia;
    const double sign = random.sign();
    for (double& sample : strip.leads[0]) sample *= sign;
    if (random.chance(0.6)) distortion.add_noise(strip, strip.reference.ventricular_fibrillation.empty() ? 0.4 : 0.08);
    distortion.change_device(strip);
    return strip;
}

/// An alarm's label is for the seconds before it, and does not say which of them.
void collect_alarm(const Strip& strip, const AlarmLabel& alarm, const Models& models, Random& random,
                   Examples& examples) {
    Questions questions(strip, models);
    const auto is_earlier = [&](const Asked& asked) { return asked.span.start_s < 0.73 * strip.duration_s(); };
    for (std::vector<Asked>* rows : {&questions.stretches, &questions.runs}) std::erase_if(*rows, is_earlier);
    if (!alarm.is_true) {
        keep_some(questions.stretches, harmless, 15, random, examples.stretches);
        keep_some(questions.runs, harmless, 15, random, examples.runs);
    } else if (alarm.kind == EventKind::vt) {
        examples.unsorted_runs.push_back(std::move(questions.runs));
    }
}

/// Takes the likeliest runs before each true alarm for its cause.
void sort_runs(Examples& examples, const Network& network) {
    Activations activations;
    for (const std::vector<Asked>& runs : examples.unsorted_runs) {
        std::vector<float> logits;
        logits.reserve(runs.size());
        for (const Asked& asked : runs) logits.push_back(network.run(asked.features, activations)[1]);
        const auto joint = [&](const Asked& asked) {
            std::vector<float> own;
            for (size_t i = 0; i < runs.size(); ++i) {
                if (runs[i].span.start_s == asked.span.start_s) own.push_back(logits[i]);
            }
            return mean(own);
        };
        std::vector<const Asked*> likeliest;
        for (const Asked& asked : runs) {
            if (joint(asked) > joint(*std::ranges::max_element(runs, {}, joint)) - 2.5) likeliest.push_back(&asked);
        }
        for (const Asked* asked : likeliest) {
            examples.runs.add(asked->features, static_cast<int>(Activity::tachycardia),
                              static_cast<float>(6 / std::sqrt(likeliest.size())));
        }
    }
}

using Job = std::function<void(Distortion&, Random&, Examples&)>;

std::vector<Job> jobs_for(const Corpus& corpus, const Models& models) {
    static constexpr std::array<Database, 5> databases{{{"mitdb", 5, true, true},
                                                        {"nsrdb", 3, true, true},
                                                        {"handheld", 5, false, true},
                                                        {"cudb", 9, false, false},
                                                        {"vfdb", 13, false, false}}};
    std::vector<Job> jobs;
    for (const Database& database : databases) {
        for (const auto& header : corpus.records(database.folder, "atr")) {
            jobs.emplace_back([&, header](Distortion& distortion, Random& random, Examples& examples) {
                const Strip whole = load_strip(header, "atr");
                for (size_t version = 0; version < database.versions; ++version)
                    collect(version_of(whole, version, distortion, random), database, models, random, examples);
            });
        }
    }
    for (const AlarmLabel& alarm : corpus.alarms()) {
        jobs.emplace_back([&, alarm](Distortion& distortion, Random& random, Examples& examples) {
            Strip strip = load_strip(alarm.header, "");
            for (int version = 0; version < 3; ++version) {
                collect_alarm(strip, alarm, models, random, examples);
                strip.stretch(std::exp(random.uniform(-0.1, 0.05)));
                distortion.change_device(strip);
            }
        });
    }
    jobs.insert(jobs.end(), 300, [&](Distortion& distortion, Random& random, Examples& examples) {
        const Strip patient = simulate_strip(random_patient(random), 25);
        collect(patient.cut(std::array{random.below(standard_leads.size())}, 0, 25), databases[0], models, random,
                examples);
        collect(distortion.heartless(20), databases[0], models, random, examples);
    });
    return jobs;
}

}  // namespace

void fit_rhythm(const Corpus& corpus, Models& models) {
    models.stretches = models.runs = models.atria = {};
    const std::vector<Job> jobs = jobs_for(corpus, models);
    std::vector<Examples> parts(jobs.size());
    for_each_in_parallel(jobs.size(), processor_count(), [&](size_t job) {
        Random random(job + 1);
        Distortion distortion(corpus, random);
        jobs[job](distortion, random, parts[job]);
    });
    Examples all;
    for (Examples& part : parts) {
        all.stretches.append(part.stretches);
        all.runs.append(part.runs);
        all.atria.append(part.atria);
        std::ranges::move(part.unsorted_runs, std::back_inserter(all.unsorted_runs));
    }
    const auto plan = [](size_t classes, double input_noise) {
        return ClassifierPlan{{32, 16}, classes, 4'000'000, 0.1, input_noise};
    };
    models.stretches = fit_classifier(all.stretches, plan(4, 0.2));
    sort_runs(all, fit_classifier(all.runs, plan(3, 0.3)));
    models.runs = fit_classifier(all.runs, plan(3, 0.3));
    models.atria = fit_classifier(all.atria, plan(2, 0.3));
}

}  // namespace tactus::fit
