#include "app/cli/json_output.h"
#include "app/cli/record_input.h"
#include "core/base/input_error.h"
#include "core/record/recorded_turn.h"
#include "core/record/tactus/recorded_clocks.h"
#include "core/record/tactus/tactus_format.h"
#include "device/acquisition/device_store.h"

namespace tactus::cli {
namespace {

struct LagOptions {
    RecordInput input;
    std::optional<double> from_s;
    std::optional<double> to_s;
    bool store = false;
};

/// The recording was already corrected by its own lag, so what was measured comes on top of that.
void store(const ClockSetup& clock, double lag_s) {
    const DeviceStore devices;
    const SourceSpec recorded = SourceSpec::parse(clock.source);
    KnownDevice device = devices.find(recorded).value_or(KnownDevice{{}, recorded});
    device.source.set("lag", fmt::format("{:.1f}", 1000 * (clock.lag_s + lag_s)));
    devices.remember(device);
}

int run(const LagOptions& options) {
    const std::unique_ptr<Record> record = options.input.open(options.input.path);
    const Database* recording = database_of(*record);
    const RecordedTurn turn = find_turn(*record, {options.from_s.value_or(0), options.to_s.value_or(INFINITY)});
    Json nodes = Json::array();
    for (const auto& [channel, lag_s] : turn.lags) {
        const auto clock = recording ? clock_of_channel(*recording, channel, options.input.path) : std::nullopt;
        if (options.store && !clock)
            throw InputError("{}: does not say which device channel {} is from", options.input.path, channel);
        if (options.store && lag_s && !nodes.empty()) store(*clock, *lag_s);
        nodes.push_back({{"channel", channel},
                         {"source", clock ? Json(clock->source) : Json()},
                         {"lag_ms", rounded(lag_s ? std::optional(1000 * *lag_s) : std::nullopt, 1)}});
    }
    print_json({{"turn_s", rounded(turn.time_s, 3)}, {"nodes", nodes}}, 2);
    return 0;
}

}  // namespace

Command lag_command() {
    const auto options = std::make_shared<LagOptions>();
    return {"lag",
            "Measure the lag between nodes that were turned together, from their gyroscopes",
            {options->input.path_argument(),
             {"--from", "Look for the turn from this second on", &options->from_s, false, {{0, 1e9}}},
             {"--to", "And up to this one", &options->to_s, false, {{0, 1e9}}},
             {"--store", "Remember each lag as that device's correction", &options->store}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
