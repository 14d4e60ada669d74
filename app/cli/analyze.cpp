#include <unistd.h>

#include <mutex>
#include <utility>

#include "app/cli/json_output.h"
#include "app/cli/progress_line.h"
#include "app/cli/record_input.h"
#include "app/cli/results_json.h"
#include "core/base/input_error.h"
#include "core/base/parallel.h"

namespace tactus::cli {
namespace {

struct AnalyzeOptions : RecordInput {
    std::vector<std::string> paths;
};

Json summarize(const std::string& path, const AnalyzeOptions& options, const AnalyzerOptions& analysis,
               const std::function<void(double)>& note_share_done) {
    const auto record = options.open(path);
    const auto watch = [&](const Findings& findings) { note_share_done(findings.share_done); };
    Json json{{"record", path}};
    add_results(options.interpret(*record, analysis, watch), record->info(), json);
    return json;
}

/// Lines come in the order of the arguments, each as soon as those before it are out. A bad file stops nothing.
int run(AnalyzeOptions& options) {
    AnalyzerOptions analysis = options.analyzer_options();
    const size_t records = options.paths.size();
    analysis.threads = std::max<size_t>(1, options.jobs / records);
    std::vector<std::optional<Json>> lines(records);
    size_t printed = 0;
    size_t done = 0;
    int status = 0;
    double total_done = 0;
    ProgressLine progress;
    std::mutex mutex;
    for_each_in_parallel(records, options.jobs, [&](size_t index) {
        double own_done = 0;
        const auto note_share_done = [&](double share) {
            if (share < 1 && share < own_done + 0.005) return;
            const std::scoped_lock lock(mutex);
            total_done += share - std::exchange(own_done, share);
            progress.show(done, records, total_done / static_cast<double>(records));
        };
        Json line;
        try {
            line = summarize(options.paths[index], options, analysis, note_share_done);
        } catch (const InputError& error) {
            report(error.what());
        } catch (const std::bad_alloc&) {
            report(InputError::out_of_memory(options.paths[index]).what());
        } catch (const std::exception& error) {
            report(fmt::format("{}: {}", options.paths[index], error.what()));
        }
        note_share_done(1);
        const std::scoped_lock lock(mutex);
        ++done;
        if (line.is_null()) status = 1;
        lines[index].emplace(std::move(line));
        if (lines[printed] && isatty(STDOUT_FILENO) == 1) progress.erase();
        for (; printed < lines.size() && lines[printed]; ++printed) {
            if (!lines[printed]->is_null()) print_json(*lines[printed]);
            lines[printed].reset();
        }
    });
    return status;
}

}  // namespace

Command analyze_command() {
    const auto options = std::make_shared<AnalyzeOptions>();
    Argument records = options->path_argument();
    records.value = &options->paths;
    return {"analyze", "Rate, intervals, variability, ectopy, hours and quality: a line of JSON for each record",
            options->with_file_arguments({records, options->lead_argument(), options->signal_argument(),
                                          options->patient_type_argument(), options->live_argument(),
                                          options->corrected_argument(), options->jobs_argument(),
                                          options->weights_argument()}),
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
