#include "app/cli/json_output.h"
#include "app/cli/record_input.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/wfdb/annotations.h"
#include "core/record/wfdb/header.h"
#include "core/review/comparison.h"

namespace tactus::cli {
namespace {

struct CompareOptions : RecordInput {
    std::string reference;
    std::string test;
    bool lists = false;
};

/// The columns `time_s` and `label`, as `beats` and an export write them. A time alone is a beat of no known class.
std::vector<Annotation> beats_in_table(const std::string& path) {
    const std::string text = to_utf8(read_whole_file(path, 1 << 30));
    std::vector<Annotation> beats;
    std::optional<std::pair<size_t, size_t>> columns;
    char separator = ',';
    size_t number = 0;
    for (const std::string_view line : split_words(text, "\r\n")) {
        ++number;
        if (!columns)
            separator = line.find(';') != std::string_view::npos    ? ';'
                        : line.find('\t') != std::string_view::npos ? '\t'
                                                                    : ',';
        std::vector<std::string> cells(1);
        for (const char letter : line) {
            if (letter == separator) cells.emplace_back();
            if (letter != separator && letter != '"' && letter != ' ') cells.back() += letter == ',' ? '.' : letter;
        }
        if (!columns) {
            for (std::string& cell : cells) cell = lowercase(cell);
            const auto place = [&](const char* title) {
                return static_cast<size_t>(std::ranges::find(cells, title) - cells.begin());
            };
            if (place("time_s") < cells.size())
                columns = {place("time_s"), place("label") < cells.size() ? place("label") : SIZE_MAX};
            continue;
        }
        if (std::ranges::all_of(cells, &std::string::empty)) continue;
        const std::optional<double> time_s =
            columns->first < cells.size() ? parse_number(cells[columns->first]) : std::nullopt;
        if (!time_s) throw InputError("{}, row {}: '{}' has no time", path, number, excerpt(line));
        const std::string label = columns->second < cells.size() ? cells[columns->second] : "Q";
        if (label.size() == 1) beats.push_back({*time_s, label[0]});
    }
    if (!columns) throw InputError("{}: has no column titled time_s", path);
    return beats;
}

std::vector<Annotation> annotations_at(const std::string& path, const CompareOptions& options) {
    const std::string extension = lowercase(std::filesystem::path(path).extension().string());
    const std::filesystem::path header = std::filesystem::path(path).replace_extension("hea");
    std::vector<Annotation> annotations;
    if (extension == ".csv" || extension == ".txt") {
        annotations = beats_in_table(path);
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
    const review::Comparison comparison = review::compare(reference, annotations_at(options.test, options));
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
    return {"compare",
            "Score one set of beat annotations against another, within 150 ms",
            {{"REFERENCE", "A WFDB annotation file, a CSV with time_s and label, or a record that has annotations",
              &options->reference, true},
             {"TEST", "The same", &options->test, true},
             {"--list", "Give the disagreements as CSV, in place of the figures", &options->lists},
             {.name = "--rate",
              .help = "Of a WFDB annotation file with no header beside it",
              .value = &options->open_options.rate_hz,
              .range = {{lowest_record_rate_hz, highest_record_rate_hz}}}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
