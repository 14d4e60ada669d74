#include "core/training/fit/fit.h"

#include <fmt/core.h>

#include "app/cli/command.h"
#include "core/base/parallel.h"

namespace tactus::cli {
namespace {

struct FitOptions {
    std::string data;
    std::string out;
    std::vector<std::string> parts;
    size_t folds = 0;
    std::optional<double> effort;
};

void fit_into(const std::filesystem::path& folder, const fit::Corpus& corpus, const std::vector<std::string>& parts) {
    Models models = std::filesystem::exists(folder / "shape.txt") ? Models::load_unfinished(folder) : Models();
    for (const std::string& warning : models.warnings) report(warning);
    for (const auto& [name, fit_part] : {std::pair("beats", &fit::fit_beats), std::pair("waves", &fit::fit_waves),
                                         std::pair("classes", &fit::fit_classes), std::pair("rhythm", &fit::fit_rhythm),
                                         std::pair("intervals", &fit::fit_intervals)}) {
        if (!parts.empty() && std::ranges::count(parts, name) == 0) continue;
        report(fmt::format("{}: fitting {}", folder.string(), name));
        fit_part(corpus, models);
        models.save(folder);
        // What follows must see the weights as they are stored, rounded.
        models = Models::load_unfinished(folder);
    }
}

int run(const FitOptions& options) {
    for (const std::string_view database : fit::optional_databases) {
        if (std::filesystem::is_directory(options.data) &&
            !std::filesystem::exists(std::filesystem::path(options.data) / database))
            report(fmt::format("{}: has no {}, so the models will be poorer than the built-in ones", options.data,
                               database));
    }
    if (options.folds == 0)
        fit_into(options.out, {options.data, std::nullopt, options.effort.value_or(1)}, options.parts);
    for_each_in_parallel(options.folds, processor_count(), [&](size_t fold) {
        fit_into(fmt::format("{}/fold-{}", options.out, fold),
                 {options.data, {{fold, options.folds}}, options.effort.value_or(1)}, options.parts);
    });
    return 0;
}

}  // namespace

Command fit_command() {
    const auto options = std::make_shared<FitOptions>();
    return {"fit",
            "Train PPD's models on public databases",
            {{"DATA", "A folder that holds the public databases", &options->data, true},
             {"--out", "The folder to write", &options->out, true},
             {.name = "--only",
              .help = "Fit these parts, and keep the others that the folder has",
              .value = &options->parts,
              .choices = {"beats", "waves", "classes", "rhythm", "intervals"}},
             {.name = "--folds",
              .help = "Fit this many sets, each without one group of patients, for `evaluate --held-out`",
              .value = &options->folds,
              .range = {{2, 20}}},
             {.name = "--effort",
              .help = "A share of the usual work, for a quick and poorer fit (default: 1)",
              .value = &options->effort,
              .range = {{0.001, 10}}}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
