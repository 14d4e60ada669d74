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
    if (format.name == "Tactus" && !choice.span && !options.annotates && !options.anonymous) {
        format.write(*record, options.out);
        return 0;
    }
    if (options.annotates) {
        choice.annotations = annotations_of(options.corrected_interpretation(*record).first, !options.anonymous);
    } else if (format.name != "CSV") {
        choice.annotations = own_annotations(*record);

        // WFDB's changes of rhythm are the one kind of text that cannot name anybody.
        for (Annotation& annotation : choice.annotations) {
            if (options.anonymous && annotation.symbol != '+') annotation.text.clear();
        }
        std::erase_if(choice.annotations,
                      [](const Annotation& a) { return a.symbol == Annotation::comment && a.text.empty(); });
    }
    Clip clip(*record, choice);
    format.write(clip, options.out);
    return 0;
}

}  // namespace

Command convert_command() {
    const auto options = std::make_shared<ConvertOptions>();
    return {
        "convert",
        "Write a record, or a part of it, in another format",
        {options->path_argument(),
         RecordInput::out_argument(options->out),
         options->rate_argument(),
         {"--from", "The second to start at", &options->from_s, false, {{0, 1e9}}},
         {"--to", "The second to end at", &options->to_s, false, {{0, 1e9}}},
         {"--annotate", "With Tactus's beats and events, in place of the file's own annotations", &options->annotates},
         {"--anonymous", "Without the patient's details, the date and the notes", &options->anonymous},
         options->force_argument()},
        [options] { return run(*options); }};
}

}  // namespace tactus::cli
