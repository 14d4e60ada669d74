#include "app/cli/json_output.h"
#include "app/cli/record_input.h"
#include "core/corrections/edit_file.h"

namespace tactus::cli {

Command corrections_command() {
    struct CorrectionsOptions : RecordInput {
        std::string save;
        std::string load;
    };
    const auto options = std::make_shared<CorrectionsOptions>();
    const auto run = [options] {
        const auto record = options->open(options->path);
        corrections::EditStore store = stored_corrections(*record);
        if (!options->load.empty()) {
            for (const corrections::Step& step : corrections::load_steps(options->load, record->info(), store.steps()))
                store.add(step);
        }
        if (!options->save.empty()) corrections::save_steps(store.steps(), record->info(), options->save);
        Json json{{"steps", store.steps().size()}, {"edits", Json::object()}};
        for (const corrections::Step& step : store.steps()) {
            for (const corrections::Edit& edit : step) {
                const std::string kind(corrections::Edit::kind_names[static_cast<size_t>(edit.kind)]);
                json["edits"][kind] = json["edits"].value(kind, 0) + 1;
            }
        }
        print_json(json);
        return 0;
    };
    return {"corrections", "Count a record's corrections, save them as a file, or load such a file",
            options->with_file_arguments(
                {options->path_argument(),
                 {"--save", "Write them to this file, whose name ends in .corrections", &options->save},
                 {"--load", "Add those of this file", &options->load}}),
            run};
}

}  // namespace tactus::cli
