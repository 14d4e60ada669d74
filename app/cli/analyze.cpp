#include <unistd.h>

#include <mutex>
#include <utility>

#include "app/cli/json_output.h"
#include "app/cli/progress_line.h"
#include "app/cli/record_input.h"
#include "core/analysis/analyze_record.h"
#include "core/analysis/strap_beats.h"
#include "core/analysis/summary.h"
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
    const std::vector<Channel>& channels = record->info().channels;
    const std::optional<size_t> strap = strap_channel(record->info());
    const std::vector<size_t> leads = strap ? std::vector<size_t>() : options.leads_of(*record);
    Summary summary;
    const auto take = [&](const Findings& findings) {
        for (const Beat& beat : findings.beats) summary.add(beat);
        for (const QualitySecond& second : findings.quality) summary.add(second);
        warn_of(findings.events, *record);
        note_share_done(findings.share_done);
    };
    strap ? take({.beats = strap_beats(*record, *strap)}) : analyze_record(*record, leads, analysis, take);

    Json json{{"record", path},
              {"duration_s", rounded(record->info().duration_s(), 6)},
              {"beats", summary.beat_count()},
              {"heart_rate_bpm", rounded(summary.heart_rate_bpm(), 1)}};
    const Intervals medians = summary.median_intervals();
    for (const auto& [name, value] : named_intervals)
        json[std::string(name)] = rounded(medians.*value, name.ends_with("_ms") ? 1 : 6);
    const auto main_lead = summary.main_lead();
    json["st_lead"] = main_lead ? Json(channels[*main_lead].name) : Json();
    json["st_unit"] = main_lead ? Json(channels[*main_lead].unit) : Json();
    const Variability hrv = summary.variability();
    json["hrv"] = {{"mean_nn_ms", rounded(hrv.mean_nn_ms, 1)},
                   {"sdnn_ms", rounded(hrv.sdnn_ms, 1)},
                   {"rmssd_ms", rounded(hrv.rmssd_ms, 1)},
                   {"pnn50_percent", rounded(hrv.pnn50_percent, 1)},
                   {"sd1_ms", rounded(hrv.sd1_ms, 1)},
                   {"sd2_ms", rounded(hrv.sd2_ms, 1)},
                   {"lf_ms2", rounded(hrv.lf_ms2, 1)},
                   {"hf_ms2", rounded(hrv.hf_ms2, 1)},
                   {"lf_hf", rounded(hrv.lf_hf, 3)}};
    for (const char label : beat_labels) json["classes"][std::string(1, label)] = summary.count_of(label);
    json["quality_s"] = Json::array();
    for (size_t i = 0; i < summary.quality_seconds().size(); ++i) {
        Json& lead = json["quality_s"].emplace_back(Json{{"lead", channels[leads[i]].name}});
        for (size_t kind = 0; kind < quality_names.size(); ++kind) {
            lead[std::string(quality_names[kind])] = summary.quality_seconds()[i][kind];
        }
    }
    return json;
}

/// Lines come in the order of the arguments, each as soon as those before it are out. A bad file stops nothing.
int run(AnalyzeOptions& options) {
    AnalyzerOptions analysis = options.analyzer_options();
    analysis.judge_quality = true;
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
    return {"analyze",
            "Rate, intervals, variability, classes and quality: a line of JSON for each record",
            {records, options->rate_argument(), options->lead_argument(), options->signal_argument(),
             options->patient_type_argument(), options->live_argument(), options->jobs_argument(),
             options->weights_argument()},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
