#include "app/cli/each_record.h"
#include "app/cli/json_output.h"
#include "app/cli/offscreen_fonts.h"
#include "app/cli/record_input.h"
#include "core/analysis/resting_record.h"
#include "core/base/text.h"
#include "ui/paper/resting_sheet.h"

namespace tactus::cli {
namespace {

struct RestingOptions : RecordInput {
    std::vector<std::string> paths;
    std::optional<double> at_s;
    std::string pdf;
    std::string layout{ui::resting_layout_names[0]};
    std::string paper = "a4";
    bool is_smooth = false;
};

Json leads_json(const resting::RestingEcg& ecg) {
    Json leads = Json::object();
    for (size_t place = 0; place < lead::count; ++place) {
        const std::optional<resting::Amplitudes>& one = ecg.measurements.leads[place];
        if (!one) continue;
        Json& json = leads[std::string(lead_names[place])];
        for (const auto& [name, value] : one->named()) json[name] = rounded(value, 3);
        json["derived"] = ecg.leads.is_derived[place];
    }
    return leads;
}

Json json_of(const std::string& path, const resting::RestingEcg& ecg) {
    Json json{{"record", path},
              {"start_s", rounded(ecg.leads.start_s, 3)},
              {"rhythm", ecg.rhythm.name},
              {"findings", Json::array()}};
    for (const auto& [key, value] : ecg.measurements.named()) json[key] = rounded(value, 0);
    json["leads"] = leads_json(ecg);
    const auto add_statement = [&](const resting::Finding& one) {
        json["statements"].push_back({{"name", one.name}, {"text", one.text}, {"because", one.because}});
    };
    add_statement(ecg.rhythm);
    for (const resting::Finding& finding : ecg.findings) {
        json["findings"].push_back(finding.name);
        add_statement(finding);
    }
    return json;
}

int run(RestingOptions& options) {
    if (!options.pdf.empty() && !lowercase(options.pdf).ends_with(".pdf"))
        throw UsageError(options.pdf + ": the page's name must end in .pdf");
    const Models& models = *options.analyzer_options().models;
    std::vector<ui::RestingSheet> sheets(options.pdf.empty() ? 0 : options.paths.size());
    const int status =
        print_each_record(options.paths, options.jobs, [&](size_t index, const auto& /*note_share_done*/) {
            const auto record = options.open(options.paths[index]);
            resting::RestingEcg ecg = analyze_resting(*record, options.at_s.value_or(0), models);
            for (const std::string& warning : ecg.leads.warnings) report(warning);
            std::string line = json_text(json_of(options.paths[index], ecg));
            if (!sheets.empty()) sheets[index] = ui::sheet_of(std::move(ecg), record->info());
            return line;
        });
    std::erase_if(sheets, [](const ui::RestingSheet& sheet) { return sheet.files.empty(); });
    if (sheets.empty()) return status;
    const OffscreenFonts fonts;
    const auto layout = static_cast<ui::RestingLayout>(
        std::ranges::find(ui::resting_layout_names, lowercase(options.layout)) - ui::resting_layout_names.begin());
    ui::write_resting_sheets(sheets, {layout, options.is_smooth}, lowercase(options.paper) == "letter", options.pdf);
    return status;
}

}  // namespace

Command resting_command() {
    const auto options = std::make_shared<RestingOptions>();
    Argument records = options->path_argument();
    records.value = &options->paths;
    return {"resting", "The rhythm, findings and measurements of a resting 12-lead ECG: a line of JSON for each record",
            options->with_file_arguments(
                {records,
                 {"--at", "The second at which the ten seconds start", &options->at_s, false, {{0, 1e9}}},
                 {"--pdf", "Write the page here too; several records get a page each", &options->pdf},
                 {.name = "--layout",
                  .help = "Of the page (default: 3x4)",
                  .value = &options->layout,
                  .choices = {ui::resting_layout_names.begin(), ui::resting_layout_names.end()}},
                 {.name = "--paper",
                  .help = "Its size (default: a4)",
                  .value = &options->paper,
                  .choices = {"a4", "letter"}},
                 {"--smooth", "Print the traces through a 40 Hz low-pass", &options->is_smooth},
                 options->jobs_argument(),
                 options->weights_argument()}),
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
