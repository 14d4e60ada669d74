#include "ui/paper/report.h"

#include "app/cli/offscreen_fonts.h"
#include "app/cli/record_input.h"
#include "core/base/text.h"

namespace tactus::cli {

Command report_command() {
    struct ReportOptions : RecordInput {
        std::string out;
        std::string paper = "a4";
        bool anonymous = false;
    };
    const auto options = std::make_shared<ReportOptions>();
    const auto run = [options] {
        if (!lowercase(options->out).ends_with(".pdf"))
            throw UsageError(options->out + ": the report's name must end in .pdf");
        const auto record = options->open_to_write(options->out);
        options->corrected = true;
        const Interpretation interpretation = options->interpret(*record, options->analyzer_options());
        const OffscreenFonts fonts;
        ui::write_report(review::Overview::for_strips(*record), interpretation,
                         {options->paper == "letter", options->anonymous}, options->out);
        return 0;
    };
    return {"report", "A Holter report as a PDF: the figures, the hours, trends, templates and strips",
            options->with_file_arguments(
                {options->path_argument(),
                 {"OUT", "The PDF to write", &options->out, true},
                 {.name = "--paper",
                  .help = "Its size (default: a4)",
                  .value = &options->paper,
                  .choices = {"a4", "letter"}},
                 {"--anonymous", "Leave out the file's name, the patient, the date and the notes", &options->anonymous},
                 options->lead_argument(),
                 options->patient_type_argument(),
                 options->jobs_argument()}),
            run};
}

}  // namespace tactus::cli
