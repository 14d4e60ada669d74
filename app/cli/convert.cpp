#include "app/cli/record_input.h"

namespace tactus::cli {

Command convert_command() {
    struct ConvertOptions : RecordInput {
        std::string out;
    };
    const auto options = std::make_shared<ConvertOptions>();
    const auto run = [options] {
        const Format& format = format_for_writing(options->out);
        format.write(*options->open_to_write(options->out), options->out);
        return 0;
    };
    return {"convert",
            "Write a record in another format",
            {options->path_argument(), RecordInput::out_argument(options->out), options->rate_argument(),
             options->force_argument()},
            run};
}

}  // namespace tactus::cli
