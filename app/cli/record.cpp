#include "app/cli/capture_option.h"
#include "app/cli/listening.h"
#include "app/shared/recording_output.h"
#include "core/analysis/analyzer.h"
#include "core/base/input_error.h"

namespace tactus::cli {
namespace {

struct RecordOptions {
    std::vector<std::string> sources;
    std::optional<double> seconds;
    std::string out;
    bool force = false;
    CaptureOption capture;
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
    if (source.wrong_hz) {
        report(fmt::format("{}: {:.0f} samples a second arrive, not {:.0f}; is the rate right?", spec.address(),
                           *source.wrong_hz, *source.rate_hz));
    }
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

int run(const RecordOptions& options) {
    std::vector<SourceSpec> specs;
    specs.reserve(options.sources.size());
    for (const std::string& text : options.sources) specs.push_back(source_argument(text));
    const RecordingOutput output(options.out, options.force);
    const std::filesystem::path path = output.recording_path(specs);
    const auto captures = options.capture.start(specs, {&options.out, 1}, options.force);

    const Listening listening;
    Acquisition acquisition;
    if (std::ranges::any_of(specs, [](const SourceSpec& spec) { return spec.protocol().has_link(); }))
        acquisition.set_known_devices(DeviceStore().devices());
    Recorder& recorder = acquisition.recorder();
    recorder.start(path);
    acquisition.add(specs);
    for (const SourceStatus& source : acquisition.status()) {
        if (captures) captures->follow(source);
    }
    RecordingFiles told;
    const auto is_written = [&] {
        const RecordingStatus now = recorder.status().back();
        tell_of_trouble(std::exchange(told, now.files), now.files, report);
        return now.is_over();
    };
    listening.follow(acquisition, *options.seconds, is_written);
    acquisition.stop();
    listening.wait_for_disk(is_written, report);

    const std::vector<SourceStatus> sources = acquisition.status();
    const RecordingStatus recording = recorder.status().back();
    if (recording.error) throw InputError(*recording.error);
    if (recording.duration_s == 0) throw InputError(ErrorCause::no_samples, {}, why_empty(specs[0], sources[0]));
    for (size_t i = 0; i < specs.size(); ++i) report_on(specs[i], sources[i]);
    output.finish(recording, report);
    if (const std::string problem = captures ? captures->finish() : ""; !problem.empty())
        throw InputError("{}", problem);
    return 0;
}

}  // namespace

Command record_command() {
    const auto options = std::make_shared<RecordOptions>();
    return {"record",
            "Record from devices, without a window",
            {{"--source", "Where the samples come from; may be given several times", &options->sources, true},
             {"--seconds", "How long, by the clock; Ctrl-C ends it sooner", &options->seconds, true, {{0.01, 1e8}}},
             {"--out", RecordingOutput::help, &options->out, true},
             options->capture.argument(),
             {"--force", "Replace files that exist", &options->force}},
            [options] { return run(*options); },
            describe_protocols()};
}

}  // namespace tactus::cli
