#include "app/cli/record_input.h"
#include "core/signal/input_error.h"

namespace tactus::cli {

Command convert_command() {
    struct ConvertOptions : RecordInput {
        std::string out;
    };
    const auto options = std::make_shared<ConvertOptions>();
    const auto run = [options] {
        const Format& format = format_for_writing(options->out);
        const auto record = options->open(options->path);
        std::error_code ignored;
        if (std::filesystem::equivalent(record->info().origin, options->out, ignored)) {
            throw InputError("{}: is the record being read; choose another name", options->out);
        }
        format.write(*record, options->out);
        return 0;
    };
    return {"convert",
            "Write a record in another format",
            {options->path_argument(),
             {"OUT", "Its extension picks the format: .csv, .hea (WFDB) or .tactus", &options->out, true},
             options->rate_argument()},
            run};
}

}  // namespace tactus::cli
