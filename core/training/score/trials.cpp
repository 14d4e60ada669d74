#include "core/training/score/trials.h"

#include <mutex>

#include "core/analysis/analyze_record.h"
#include "core/base/input_error.h"
#include "core/base/parallel.h"
#include "core/ppd/classic.h"
#include "core/record/formats.h"

namespace tactus {

namespace fs = std::filesystem;

std::vector<fs::path> annotated_records(const fs::path& folder, std::string_view annotator) {
    std::vector<fs::path> headers;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        const fs::path& file = entry.path();
        if (file.extension() == ".hea" && fs::exists(fs::path(file).replace_extension(annotator)))
            headers.push_back(file);
    }
    if (headers.empty()) throw InputError("{}: no WFDB records with .{} annotations", folder.string(), annotator);
    std::ranges::sort(headers);
    return headers;
}

Score run_trial(const Trial& trial, const fs::path& data, const ModelChoice& models_for) {
    const std::vector<fs::path> headers = annotated_records(data / trial.folder, trial.annotator);
    Score score;
    std::mutex mutex;
    for_each_in_parallel(headers.size(), processor_count(), [&](size_t index) {
        const auto record = open_record(headers[index]);
        const std::vector<size_t> leads = leads_to_analyze(record->info(), trial.lead);
        const AnalyzerOptions options{.lookahead = trial.live ? Lookahead::live : Lookahead::offline,
                                      .leads_marked = trial.judges_waves || trial.judges_classes ? 1U : 0U,
                                      .models = models_for(headers[index])};
        const auto beats = options.models ? find_beats(*record, leads, options) : find_beats_classic(*record, leads[0]);
        const Reference reference = read_reference(headers[index], trial.annotator);
        const std::scoped_lock lock(mutex);
        if (trial.judges_waves) {
            score.add_waves(reference, beats, trial.annotator == "q1c");
        } else {
            score.add_beats(reference, beats);
            if (trial.judges_runs) score.add_runs(reference, beats);
        }
    });
    return score;
}

}  // namespace tactus
