#include "app/cli/each_record.h"
#include "app/cli/json_output.h"
#include "app/cli/record_input.h"
#include "app/cli/results_json.h"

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

int run(AnalyzeOptions& options) {
    AnalyzerOptions analysis = options.analyzer_options();
    analysis.threads = std::max<size_t>(1, options.jobs / options.paths.size());
    return print_each_record(options.paths, options.jobs, [&](size_t index, const auto& note_share_done) {
        return json_text(summarize(options.paths[index], options, analysis, note_share_done));
    });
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
