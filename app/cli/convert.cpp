#include "app/cli/record_input.h"
#include "core/review/export.h"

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
    format_for_writing(options.out);
    const auto record = options.open_to_write(options.out);
    review::ExportChoice choice{.annotates = options.annotates, .is_anonymous = options.anonymous};
    if (options.from_s || options.to_s) choice.span = {options.from_s.value_or(0), options.to_s.value_or(INFINITY)};
    std::vector<corrections::Step> steps;
    try {
        steps = stored_corrections(*record).steps();
    } catch (const InputError& error) {
        if (options.annotates) throw;
        report(fmt::format("{}; the corrections are left out", error.what()));
    }
    options.corrected = true;
    const auto interpret = [&] { return options.interpret(*record, options.analyzer_options()); };
    const auto go_on = [](double /*share*/) { return true; };
    for (const std::string& warning : review::export_record(*record, steps, interpret, choice, options.out, go_on))
        report(warning);
    return 0;
}

}  // namespace

Command convert_command() {
    const auto options = std::make_shared<ConvertOptions>();
    return {"convert", "Write a record, or a part of it, in another format",
            options->with_file_arguments(
                {options->path_argument(),
                 RecordInput::out_argument(options->out),
                 {"--from", "The second to start at", &options->from_s, false, {{0, 1e9}}},
                 {"--to", "The second to end at", &options->to_s, false, {{0, 1e9}}},
                 {"--annotate", "With Tactus's beats and events, in place of the file's own", &options->annotates},
                 {"--anonymous", "Without the patient's details, the date and the notes", &options->anonymous},
                 options->patient_type_argument(),
                 options->force_argument()}),
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
