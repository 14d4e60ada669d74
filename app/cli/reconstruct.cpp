#include "app/cli/record_input.h"
#include "core/record/reconstructed_record.h"

namespace tactus::cli {

Command reconstruct_command() {
    struct ReconstructOptions : RecordInput {
        std::string out;
        std::string order = "3";
        std::optional<double> to_hz;
    };
    const auto options = std::make_shared<ReconstructOptions>();
    options->open_options.keeps_uneven_times = true;
    const auto run = [options] {
        format_for_writing(options->out);
        const auto record = options->open_to_write(options->out);
        ReconstructedRecord rebuilt(*record, order_named(options->order), *options->to_hz);
        for (const std::string& warning : rebuilt.info().warnings) report(warning);
        write_and_warn(rebuilt, options->out);
        return 0;
    };
    return {"reconstruct", "Write a record at another rate, with no shift in time",
            options->with_file_arguments({options->path_argument(),
                                          RecordInput::out_argument(options->out),
                                          {.name = "--order",
                                           .help = "Of the polynomial between samples, or sinc (default: 3)",
                                           .value = &options->order,
                                           .choices = {order_names.begin(), order_names.end()}},
                                          {"--to-rate",
                                           "The new rate in Hz",
                                           &options->to_hz,
                                           true,
                                           {{lowest_record_rate_hz, highest_record_rate_hz}}},
                                          options->force_argument()}),
            run};
}

}  // namespace tactus::cli
