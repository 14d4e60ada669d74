#include "app/cli/record_input.h"
#include "core/record/clip.h"

namespace tactus::cli {
namespace {

struct ConvertOptions : RecordInput {
    std::string out;
    std::optional<double> from_s;
    std::optional<double> to_s;
    bool annotates = false;
    bool anonymous = false;
};

int run(ConvertOptions& options) {
    const Format& format = format_for_writing(options.out);
    const auto record = options.open_to_write(options.out);
    ClipChoice choice{.is_anonymous = options.anonymous};
    if (options.from_s || options.to_s) choice.span = {options.from_s.value_or(0), options.to_s.value_or(INFINITY)};
    check_output(options.out, record->info().files);
    if (format.name == "Tactus" && !choice.span && !options.annotates && !options.anonymous) {
        write_and_warn(*record, options.out);
        return 0;
    }
    std::optional<std::vector<Annotation>> analysed;
    if (options.annotates)
        analysed = annotations_of(options.corrected_interpretation(*record).first, !options.anonymous);
    Warnings warnings;
    choice.annotations = annotations_to_export(*record, warnings, std::move(analysed));
    for (const std::string& warning : warnings) report(warning);
    Clip clip(*record, choice);
    write_and_warn(clip, options.out);
    return 0;
}

}  // namespace

Command convert_command() {
    const auto options = std::make_shared<ConvertOptions>();
    return {"convert",
            "Write a record, or a part of it, in another format",
            {options->path_argument(),
             RecordInput::out_argument(options->out),
             options->rate_argument(),
             {"--from", "The second to start at", &options->from_s, false, {{0, 1e9}}},
             {"--to", "The second to end at", &options->to_s, false, {{0, 1e9}}},
             {"--annotate", "With Tactus's beats and events, in place of the file's own", &options->annotates},
             {"--anonymous", "Without the patient's details, the date and the notes", &options->anonymous},
             options->patient_type_argument(),
             options->force_argument()},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
