#include "app/cli/each_record.h"
#include "app/cli/offscreen_fonts.h"
#include "app/cli/record_input.h"
#include "core/analysis/study.h"
#include "core/analysis/variability_table.h"
#include "core/base/text.h"
#include "core/record/staged_file.h"
#include "ui/paper/study_report.h"

namespace tactus::cli {
namespace {

struct HrvOptions : RecordInput {
    std::vector<std::string> paths;
    StudyChoice choice;
    std::string correction = "auto";
    bool detrends = false;
    std::string pdf;
};

Bands bands_in(const std::string& text) {
    std::vector<double> edges_hz;
    for (const std::string_view word : split_words(text, ", ")) edges_hz.push_back(parse_number(word).value_or(NAN));
    if (edges_hz.size() != 4) throw UsageError("--bands needs four edges in Hz, as in 0.0033,0.04,0.15,0.4");
    return {edges_hz[0], edges_hz[1], edges_hz[2], edges_hz[3]};
}

int run(HrvOptions& options) {
    StudyChoice& choice = options.choice;
    choice.corrects = lowercase(options.correction) == "auto";
    if (options.detrends) choice.detrending_lambda = choice.detrending_lambda.value_or(usual_detrending_lambda);
    usage([&] { choice.check(); });
    if (!options.pdf.empty() && !lowercase(options.pdf).ends_with(".pdf"))
        throw UsageError(options.pdf + ": the report's name must end in .pdf");
    if (!options.pdf.empty()) check_writable(options.pdf);
    AnalyzerOptions analysis = options.analyzer_options();
    analysis.threads = std::max<size_t>(1, options.jobs / options.paths.size());
    std::vector<ui::StudySheet> sheets(options.pdf.empty() ? 0 : options.paths.size());
    fmt::print("{}", variability_csv_titles());
    const int status = print_each_record(options.paths, options.jobs, [&](size_t index, const auto& note_share_done) {
        const auto record = options.open(options.paths[index]);
        const Interpretation interpretation = options.interpret(
            *record, analysis, [&](const Findings& findings) { note_share_done(findings.share_done); });
        Study study = study_record(*record, interpretation, choice, !sheets.empty());
        std::string lines;
        for (const SegmentVariability& row : study.rows) lines += variability_csv_row(options.paths[index], row);
        if (!sheets.empty()) sheets[index] = ui::sheet_of(std::move(study), choice, interpretation, record->info());
        return lines;
    });
    std::erase_if(sheets, [](const ui::StudySheet& sheet) { return sheet.study.rows.empty(); });
    if (sheets.empty()) return status;
    const OffscreenFonts fonts;
    ui::write_study_report(sheets, false, options.pdf);
    return status;
}

}  // namespace

Command hrv_command() {
    const auto options = std::make_shared<HrvOptions>();
    StudyChoice& choice = options->choice;
    Argument records = options->path_argument();
    records.value = &options->paths;
    return {
        "hrv", "Heart-rate variability, as CSV: a row for each segment of each record",
        options->with_file_arguments(
            {records,
             {"--every", "Start a window every so many seconds", &choice.every_s, false, {{0.1, 1e9}}},
             {"--window", "The windows' length in seconds (default: as --every)", &choice.window_s, false, {{1, 1e9}}},
             {"--between-marks", "A segment for each phase, and from each mark to the next", &choice.is_between_marks},
             {"--from", "Leave out what lies before this second", &choice.from_s, false, {{0, 1e9}}},
             {"--to", "Leave out what lies after this second", &choice.to_s, false, {{0, 1e9}}},
             {.name = "--correct",
              .help = "none takes every interval as it was measured (default: auto)",
              .value = &options->correction,
              .choices = {"auto", "none"}},
             {"--detrend", "Take out the slow trend, by smoothness priors", &options->detrends},
             {"--lambda", "How smooth that trend is; implies --detrend (default: 500)", &choice.detrending_lambda},
             {"--bands", "The edges of VLF, LF and HF in Hz (default: 0.0033,0.04,0.15,0.4)",
              [&choice](const std::string& text) { choice.bands = bands_in(text); }},
             {"--pdf", "Write a report with the plots here too", &options->pdf},
             options->lead_argument(),
             options->signal_argument(),
             options->patient_type_argument(),
             options->corrected_argument(),
             options->jobs_argument(),
             options->weights_argument()}),
        [options] { return run(*options); }};
}

}  // namespace tactus::cli
