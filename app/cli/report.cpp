#include "ui/paper/report.h"

#include <QGuiApplication>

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
        const auto [interpretation, is_corrected] = options->corrected_interpretation(*record);

        // Fonts need an application, but no display.
        qputenv("QT_QPA_PLATFORM", "offscreen");
        std::string name = "tactus-cli";
        std::array<char*, 2> arguments{name.data(), nullptr};
        int count = 1;
        const QGuiApplication application(count, arguments.data());
        ui::write_report(*review::Overview::of(*record), interpretation,
                         {options->paper == "letter", options->anonymous, is_corrected}, options->out);
        return 0;
    };
    return {
        "report",
        "A PDF with the figures, the trend, the average beat and strips of the main events",
        {options->path_argument(),
         {"OUT", "The PDF to write", &options->out, true},
         {.name = "--paper", .help = "Its size (default: a4)", .value = &options->paper, .choices = {"a4", "letter"}},
         {"--anonymous", "Leave out the file's name, the patient, the date and the notes", &options->anonymous},
         options->rate_argument(),
         options->lead_argument(),
         options->patient_type_argument(),
         options->jobs_argument()},
        run};
}

}  // namespace tactus::cli
