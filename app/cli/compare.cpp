#include "app/cli/json_output.h"
#include "app/cli/record_input.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/text/annotation_table.h"
#include "core/record/wfdb/annotations.h"
#include "core/record/wfdb/header.h"
#include "core/review/ec57.h"

namespace tactus::cli {
namespace {

struct CompareOptions : RecordInput {
    std::string reference;
    std::string test;
    bool lists = false;
    bool follows_ec57 = false;
};

std::vector<Annotation> annotations_at(const std::string& path, const CompareOptions& options) {
    const std::string extension = lowercase(std::filesystem::path(path).extension().string());
    const std::filesystem::path header = companion_of(path, "hea");
    std::vector<Annotation> annotations;
    if (extension == ".csv" || extension == ".txt") {
        annotations = read_beat_table(path);
    } else if (std::ranges::count(std::array{"", ".hea", ".edf", ".bdf", ".tactus"}, extension) > 0) {
        annotations = own_annotations(*options.open(path));
    } else if (options.open_options.rate_hz || std::filesystem::exists(header)) {
        annotations =
            wfdb::read_annotations(path, options.open_options.rate_hz ? *options.open_options.rate_hz
                                                                      : wfdb::read_header(header).frame_rate_hz);
    } else {
        open_for_reading(path);
        throw InputError("{}: has no WFDB header beside it to give its rate; name that with --rate", path);
    }
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    return annotations;
}

Json figures_of(const Tally& tally) {
    const auto percent = [&](int64_t whole) {
        return rounded(whole > 0 ? std::optional(100.0 * static_cast<double>(tally.hits) / static_cast<double>(whole))
                                 : std::nullopt,
                       2);
    };
    return {{"reference", tally.truth},
            {"test", tally.found},
            {"matched", tally.hits},
            {"missed", tally.truth - tally.hits},
            {"extra", tally.found - tally.hits},
            {"sensitivity", percent(tally.truth)},
            {"ppv", percent(tally.found)},
            {"f1", rounded(tally.truth + tally.found > 0 ? std::optional(tally.f1()) : std::nullopt, 2)}};
}

int run(const CompareOptions& options) {
    const std::vector<Annotation> reference = annotations_at(options.reference, options);
    if (std::ranges::none_of(reference, [](const Annotation& a) { return a.beat_class().has_value(); }))
        throw InputError("{}: has no annotated beats", options.reference);
    const review::Comparison comparison = (options.follows_ec57 ? review::compare_ec57 : review::compare)(
        reference, annotations_at(options.test, options));
    if (options.follows_ec57 && comparison.score.beats.truth == 0)
        throw InputError("{}: has no beats after the five minutes that --ec57 leaves for learning", options.reference);
    if (options.lists) {
        fmt::print("time_s,reference,test\n");
        const auto cell = [](std::optional<char> label) { return label ? std::string(1, *label) : ""; };
        for (const review::Disagreement& one : comparison.disagreements)
            fmt::print("{:.3f},{},{}\n", one.time_s, cell(one.reference), cell(one.test));
        return 0;
    }
    Json json = figures_of(comparison.score.beats);
    for (const auto& [label, tally] : comparison.score.classes)
        json["classes"][std::string(1, label)] = figures_of(tally);
    print_json(json, 2);
    return 0;
}

}  // namespace

Command compare_command() {
    const auto options = std::make_shared<CompareOptions>();
    options->open_options.may_have_no_channels = true;
    return {"compare",
            "Score one set of beat annotations against another, within 150 ms",
            {{"REFERENCE", "A WFDB annotation file, a CSV with time_s and label, or a record that has annotations",
              &options->reference, true},
             {"TEST", "The same", &options->test, true},
             {"--ec57", "As WFDB's bxb does: from the fifth minute on, and with e, j and n beats as S",
              &options->follows_ec57},
             {"--list", "Give the disagreements as CSV, in place of the figures", &options->lists},
             {.name = "--rate",
              .help = "Of a WFDB annotation file with no header beside it",
              .value = &options->open_options.rate_hz,
              .range = {{lowest_record_rate_hz, highest_record_rate_hz}}}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
