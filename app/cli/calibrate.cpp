#include "app/cli/command.h"
#include "app/cli/json_output.h"
#include "app/cli/listening.h"
#include "device/acquisition/calibration_run.h"
#include "device/acquisition/device_store.h"

namespace tactus::cli {
namespace {

/// A stored capture may take minutes to replay.
constexpr double longest_capture_s = 600;

struct CalibrateOptions {
    std::string what;
    std::string source;
    std::string lead;
    std::string name;
    std::optional<double> seconds;
    std::optional<double> period_s;
    std::optional<double> pulse_mv;
    std::optional<double> shown_mm;
    std::optional<double> measured_mm;
    bool dry_run = false;
};

Json calibrate_screen(const CalibrateOptions& options) {
    if (!options.shown_mm || !options.measured_mm) throw UsageError("calibrate screen needs --shown and --measured");
    const DeviceStore store;
    const double factor = store.screen_factor() * *options.shown_mm / *options.measured_mm;
    if (!options.dry_run) store.set_screen_factor(factor);
    return {{"screen_factor", rounded(factor, 5)}};
}

Json calibrate_device(const CalibrateOptions& options) {
    if (options.source.empty()) throw UsageError("calibrate " + options.what + " needs --source");
    const SourceSpec source = source_argument(options.source);
    if (!source.protocol().has_link()) throw UsageError(source.device() + ": only a device can be calibrated");

    const double seconds =
        options.seconds.value_or(options.what == "rate" ? 10 * std::max(1.0, options.period_s.value_or(1)) : 5);
    CalibrationRun run(source, options.lead);
    const Listening listening;
    Acquisition acquisition([&](const Delivery& delivery) { run.add(delivery); });
    acquisition.add({source});
    const double patience_s =
        source.protocol().make_driver(source)->replays_captures() ? longest_capture_s : seconds + 5;
    listening.follow(acquisition, patience_s, [&] { return run.has(seconds); });
    acquisition.stop();

    const bool of_rate = options.what == "rate";
    const SourceSpec calibrated =
        of_rate ? run.with_true_rate(options.period_s.value_or(1)) : run.with_gain(options.pulse_mv.value_or(1));
    if (!options.dry_run) {
        const DeviceStore store;
        const auto known = store.find(source);
        store.remember({options.name.empty() && known ? known->name : options.name, calibrated});
    }
    Json json{{"source", calibrated.text()}};
    if (of_rate) {
        json.update({{"rate_hz", rounded(run.rate_of(calibrated), 4)}, {"fast_percent", *calibrated.number("fast")}});
    } else {
        json.update({{"counts_per_mv", *calibrated.number("counts_per_mv")}, {"zero", *calibrated.number("zero")}});
    }
    return json;
}

}  // namespace

Command calibrate_command() {
    const auto options = std::make_shared<CalibrateOptions>();
    const auto run = [options] {
        print_json(options->what == "screen" ? calibrate_screen(*options) : calibrate_device(*options));
        return 0;
    };
    return {
        "calibrate",
        "Find a device's true rate or gain, or the screen's millimetres, and remember it",
        {{.name = "WHAT",
          .help = "rate: from a ticking clock or any known period; gain: from a square pulse; screen: from a ruler",
          .value = &options->what,
          .required = true,
          .choices = {"rate", "gain", "screen"}},
         {"--source", "The device", &options->source},
         {"--lead", "The channel to use: an index from 0, or a name", &options->lead},
         {"--name", "Remember the device under this name", &options->name},
         {"--seconds", "How much signal to use", &options->seconds, false, {{1, CalibrationRun::longest_s}}},
         {"--period", "Seconds from one tick to the next (default: 1)", &options->period_s, false, {{0.02, 10}}},
         {"--millivolts", "The pulse's height (default: 1)", &options->pulse_mv, false, {{0.01, 1000}}},
         {"--shown", "A length on the screen, in mm as the window gives it", &options->shown_mm, false, {{1, 5000}}},
         {"--measured", "The same length by a ruler", &options->measured_mm, false, {{1, 5000}}},
         {"--dry-run", "Print the result, and remember nothing", &options->dry_run}},
        run};
}

}  // namespace tactus::cli
