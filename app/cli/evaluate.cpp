#include "app/cli/command.h"
#include "core/base/input_error.h"
#include "core/base/statistics.h"
#include "core/training/fit/corpus.h"
#include "core/training/score/rhythm_trials.h"

namespace tactus::cli {
namespace {

struct EvaluateOptions {
    std::string data;
    std::vector<std::string> only;
    std::string held_out;
    bool classic = false;
};

std::vector<Models> load_folds(const std::string& folder) {
    std::vector<Models> folds;
    const auto next = [&] { return fmt::format("{}/fold-{}", folder, folds.size()); };
    while (std::filesystem::exists(next())) folds.push_back(Models::load_unfinished(next()));
    for (const Models& fold : folds) std::ranges::for_each(fold.warnings, report);
    if (folds.size() < 2) throw InputError("{}: not a folder written by `fit --folds`", folder);
    return folds;
}

void print(const Trial& trial, Score& score) {
    if (!trial.judges_waves) {
        const Tally& beats = score.beats;
        fmt::print("{:17} missed {}, extra {} of {}  F1 {:.2f}", trial.name, beats.truth - beats.hits,
                   beats.found - beats.hits, beats.truth, beats.f1());
        if (trial.judges_classes) fmt::print("  V {:.1f}  S {:.1f}", score.classes['V'].f1(), score.classes['S'].f1());
        if (trial.live && !score.delays_s.empty()) {
            fmt::print("  99% announced within {:.0f} ms", 1000 * quantile_in_place(score.delays_s, 0.99));
        }
        fmt::print("\n");
    }
    for (const auto& [kind, tally] : score.runs)
        fmt::print("{:17} {:9} {} episodes  F1 {:.1f}\n", trial.name, event_name(kind), tally.truth, tally.f1());
    for (const auto& [point, errors_ms] : score.errors_ms) {
        fmt::print("{:17} {:8} F1 {:6.2f}  mean {:5.1f}  SD {:4.1f} ms\n", trial.name, point_name(point),
                   score.points[point].f1(), mean(errors_ms), standard_deviation(errors_ms));
    }
    std::fflush(stdout);
}

double percent(int64_t part, int64_t whole) {
    return 100 * static_cast<double>(part) / static_cast<double>(whole);
}

void print(const std::string& name, const RhythmScore& score) {
    fmt::print("{:17}", name);
    for (const auto& [kind, tally] : {std::pair("AF", score.atrial), std::pair("VF", score.ventricular)}) {
        fmt::print(" {} {} s, {} s false{} ", kind, tally.truth, tally.found - tally.hits,
                   tally.truth > 0 ? fmt::format(", F1 {:.1f}", tally.f1()) : "");
    }
    fmt::print(" VF episodes caught {} of {}\n", score.caught, score.episodes);
}

int run(const EvaluateOptions& options) {
    const std::vector<Models> folds =
        options.held_out.empty() ? std::vector{Models::built_in()} : load_folds(options.held_out);
    const auto is_wanted = [&](std::string_view name) {
        return options.only.empty() || std::ranges::count(options.only, name) > 0;
    };
    const ModelChoice models_for = [&](const std::filesystem::path& header) {
        return options.classic ? nullptr : &folds[fit::fold_of(header, folds.size())];
    };
    for (const Trial& trial : trials) {
        // A folder that was laid out for the first release has no svdb.
        const bool is_absent = trial.folder == "svdb" && !std::filesystem::exists(options.data + "/svdb");
        if (is_absent && options.only.empty())
            report(fmt::format("{}: has no svdb, so {} is left out", options.data, trial.name));
        if (!is_wanted(trial.name) || (is_absent && options.only.empty())) continue;
        Score score = run_trial(trial, options.data, models_for);
        print(trial, score);
    }
    if (options.classic) return 0;
    const std::filesystem::path data = options.data;
    for (const std::string_view database : rhythm_databases) {
        const std::string name = fmt::format("{}-rhythm", database);
        if (is_wanted(name)) print(name, run_rhythm_trial(data / database, models_for));
    }
    if (is_wanted("alarms")) {
        const AlarmScore score = run_alarm_trial(data / "alarms", models_for);
        fmt::print("{:17} kept {:.1f}% of {} true, silenced {:.1f}% of {} false\n", "alarms",
                   percent(score.kept, score.true_alarms), score.true_alarms,
                   percent(score.silenced, score.false_alarms), score.false_alarms);
    }
    return 0;
}

}  // namespace

Command evaluate_command() {
    const auto options = std::make_shared<EvaluateOptions>();
    Argument only{"--only", "Run these trials alone", &options->only};
    for (const Trial& trial : trials) only.choices.emplace_back(trial.name);
    for (const std::string_view database : rhythm_databases) only.choices.push_back(fmt::format("{}-rhythm", database));
    only.choices.emplace_back("alarms");
    return {"evaluate",
            "Score PPD against the reference labels of public databases",
            {{"DATA", "A folder that holds the public databases", &options->data, true},
             only,
             {"--held-out", "A folder from `fit --folds`: score each patient by models trained without them",
              &options->held_out},
             {"--classic", "Score the method as first printed", &options->classic}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
