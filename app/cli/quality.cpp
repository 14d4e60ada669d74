#include <fmt/core.h>

#include "app/cli/record_input.h"
#include "core/analysis/analyze_record.h"
#include "core/base/input_error.h"
#include "core/record/text/text_format.h"

namespace tactus::cli {

Command quality_command() {
    const auto input = std::make_shared<RecordInput>();
    const auto run = [input] {
        const auto record = input->open(input->path);
        const std::vector<size_t> leads = input->leads_of(*record);
        if (is_heart_sound(record->info().channels[leads[0]])) {
            throw InputError("{}: holds heart sound, and quality is judged for an ECG alone", record->info().origin);
        }
        AnalyzerOptions options = input->analyzer_options();
        options.leads_marked = 0;
        options.judge_quality = true;
        check_rates(record->info(), leads, options.patient_type);
        fmt::print("time_s");
        for (const size_t lead : leads) fmt::print(",{}", csv_text_cell(record->info().channels[lead].name));
        fmt::print("\n");
        analyze_record(*record, leads, options, [](const Findings& findings) {
            for (const QualitySecond& judged : findings.quality) {
                fmt::print("{}", judged.second);
                for (const Quality quality : judged.leads) fmt::print(",{}", quality_name(quality));
                fmt::print("\n");
            }
        });
        return 0;
    };
    return {"quality", "Each lead's quality in each second, as CSV: good, noisy, flat, clipped or lead-off",
            input->with_file_arguments({input->path_argument(), input->lead_argument(), input->patient_type_argument(),
                                        input->jobs_argument()}),
            run};
}

}  // namespace tactus::cli
