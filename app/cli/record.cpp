#include <QCoreApplication>

#include <chrono>
#include <thread>

#include "app/cli/command.h"
#include "app/interruption.h"
#include "core/record/files.h"
#include "core/record/formats.h"
#include "core/signal/input_error.h"
#include "core/signal/text.h"
#include "device/acquisition/acquisition.h"

namespace tactus::cli {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

struct Options {
    std::vector<std::string> sources;
    std::optional<double> seconds;
    std::string out;
    bool force = false;
};

bool is_over(const SourceStatus& source) {
    return source.state == LinkState::ended || (source.state == LinkState::lost && !source.retries);
}

/// Until the time is up, or nothing more can come.
void follow(const Acquisition& acquisition, double seconds) {
    const Interruption interruption;
    const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
    std::vector<std::string> told(acquisition.status().sources.size());
    while (!interruption.happened() && std::chrono::steady_clock::now() < end) {
        const AcquisitionStatus status = acquisition.status();
        for (size_t i = 0; i < told.size(); ++i) {
            const SourceStatus& source = status.sources[i];
            if (source.state == LinkState::failed) throw InputError("{}", source.problem);
            if (source.samples == 0) continue;
            if (source.problem != told[i] && !source.problem.empty()) report(source.problem);
            told[i] = source.problem;
        }
        if (!status.recording.running || std::ranges::all_of(status.sources, is_over)) return;
        std::this_thread::sleep_until(std::min<decltype(end)>(end, std::chrono::steady_clock::now() + 50ms));
    }
}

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
    if (source.rate_is_guess) {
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

int run(const Options& options) {
    std::vector<SourceSpec> specs;
    specs.reserve(options.sources.size());
    for (const std::string& text : options.sources) specs.push_back(usage([&] { return SourceSpec::parse(text); }));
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

    int argc = 0;
    const QCoreApplication application(argc, nullptr);
    Acquisition acquisition(specs);
    acquisition.start_recording(recording);
    acquisition.start();
    follow(acquisition, *options.seconds);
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
    const auto options = std::make_shared<Options>();
    return {"record",
            "Record from devices, without a window",
            {{"--source", "Where the samples come from; may be given several times", &options->sources, true},
             {"--seconds", "How long, by the clock; Ctrl-C ends it sooner", &options->seconds, true, {{0.01, 1e8}}},
             {"--out", "Its extension picks the format: .tactus, .csv or .hea (WFDB)", &options->out, true},
             {"--force", "Replace the file if it exists", &options->force}},
            [options] { return run(*options); },
            describe_protocols()};
}

}  // namespace tactus::cli
