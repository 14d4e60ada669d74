#include "app/cli/command.h"
#include "app/cli/listening.h"
#include "core/analysis/analyzer.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/formats.h"

namespace tactus::cli {
namespace {

namespace fs = std::filesystem;

struct RecordOptions {
    std::vector<std::string> sources;
    std::optional<double> seconds;
    std::string out;
    bool force = false;
};

std::string why_empty(const SourceSpec& spec, const SourceStatus& source) {
    if (!source.problem.empty()) return source.problem;
    const std::string_view cause = source.state == LinkState::lead_off ? "the leads were off all the time"
                                   : source.state == LinkState::unreadable
                                       ? "bytes came, but no samples; is the baud rate right?"
                                       : "no samples came";
    return fmt::format("{}: {}", spec.address(), cause);
}

void report_on(const SourceSpec& spec, const SourceStatus& source) {
    if (source.samples == 0) return report(why_empty(spec, source));
    if (source.missing_samples > 0)
        report(fmt::format("{}: {} samples are missing", spec.address(), source.missing_samples));
    if (source.capture_progress && *source.capture_progress < 1) {
        report(fmt::format("{}: only {:.0f}% of the last capture had come", spec.address(),
                           100 * *source.capture_progress));
    }
    if (source.needs_fast_rate && *source.rate_hz < lowest_ecg_rate_hz && !source.rate_is_guess) {
        report(fmt::format("{}: {:.1f} samples a second is too slow for a heartbeat", spec.address(), *source.rate_hz));
    } else if (source.rate_is_guess) {
        report(fmt::format("{}: the samples came all at once, so their times are a guess; set rate=", spec.address()));
    } else if (source.rate_is_measured) {
        report(fmt::format("{}: measured {:.2f} samples a second", spec.address(), *source.rate_hz));
    }
}

fs::path unused_name_beside(const fs::path& out) {
    fs::path path = out.string() + ".tactus";
    std::error_code ignored;
    for (int n = 2; fs::exists(path, ignored); ++n) path = fmt::format("{}-{}.tactus", out.string(), n);
    return path;
}

int run(const RecordOptions& options) {
    std::vector<SourceSpec> specs;
    specs.reserve(options.sources.size());
    for (const std::string& text : options.sources) specs.push_back(source_argument(text));
    const fs::path out = options.out;
    const Format& format = format_for_writing(out);
    std::error_code ignored;
    if (!options.force && fs::is_regular_file(out, ignored) && !fs::is_empty(out, ignored)) {
        throw InputError("{}: exists; choose another name, or replace it with --force", options.out);
    }
    check_writable(out);

    // Other formats are made from a recording at the end, so that a crash loses nothing.
    const bool direct = lowercase(out.extension().string()) == ".tactus";
    const fs::path recording = direct ? out : unused_name_beside(out);

    const Listening listening;
    Acquisition acquisition;
    acquisition.start_recording(recording);
    acquisition.add(specs);
    listening.follow(acquisition, *options.seconds, [&] { return !acquisition.status().recording.running; });
    acquisition.stop();

    const AcquisitionStatus status = acquisition.status();
    if (!status.recording.problem.empty()) throw InputError("{}", status.recording.problem);
    if (status.recording.duration_s == 0) throw InputError("{}", why_empty(specs[0], status.sources[0]));
    for (size_t i = 0; i < specs.size(); ++i) report_on(specs[i], status.sources[i]);
    if (direct) return 0;
    try {
        format.write(*open_record(recording), out);
    } catch (const InputError& error) {
        throw InputError("{}; the samples are kept in {}", error.what(), recording.string());
    }
    fs::remove(recording, ignored);
    return 0;
}

}  // namespace

Command record_command() {
    const auto options = std::make_shared<RecordOptions>();
    return {"record",
            "Record from devices, without a window",
            {{"--source", "Where the samples come from; may be given several times", &options->sources, true},
             {"--seconds", "How long, by the clock; Ctrl-C ends it sooner", &options->seconds, true, {{0.01, 1e8}}},
             {"--out", "Its extension picks the format: .tactus, .csv, .edf, .bdf or .hea (WFDB)", &options->out, true},
             {"--force", "Replace the file if it exists", &options->force}},
            [options] { return run(*options); },
            describe_protocols()};
}

}  // namespace tactus::cli
