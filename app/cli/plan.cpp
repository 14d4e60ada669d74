#include "app/cli/command.h"
#include "app/cli/json_output.h"
#include "app/cli/listening.h"
#include "core/base/input_error.h"
#include "core/reconstruction/errors.h"
#include "core/reconstruction/link_plan.h"
#include "device/acquisition/device_store.h"
#include "device/protocol/node/link_cost.h"
#include "device/protocol/node/node.h"

namespace tactus::cli {
namespace {

struct PlanOptions {
    std::optional<double> channels;
    std::optional<double> link;
    std::optional<double> overhead;
    std::optional<double> signal_hz;
    std::optional<double> error;
    std::string order = "3";
    std::string apply;
};

Json by_order(const std::function<Json(Order)>& value_of) {
    Json json;
    for (const Order order : polynomial_orders)
        json[std::string(order_names[static_cast<size_t>(order)])] = value_of(order);
    return json;
}

std::string apply_to(const std::string& source, const LinkNeeds& needs, const LinkChoice& choice) {
    const SourceSpec spec = source_argument(source);
    const SourceSpec planned =
        usage([&] { return with_link_choice(spec, needs.channels, choice.rate_hz, choice.bits); });
    const DeviceStore store;
    store.remember({store.find(spec).value_or(KnownDevice{{}, spec}).name, planned});
    return planned.text();
}

int run(const PlanOptions& options) {
    LinkNeeds needs{.order = order_named(options.order)};
    needs.channels = static_cast<int>(options.channels.value_or(needs.channels));
    needs.link_bits_per_s = options.link.value_or(needs.link_bits_per_s);
    needs.signal_hz = options.signal_hz.value_or(needs.signal_hz);
    if (options.overhead && !options.apply.empty())
        throw UsageError("--apply uses the node's own overhead; leave out --overhead");
    const auto choices =
        plan_link(needs, options.overhead ? cost_with_overhead(*options.overhead) : LinkCost(node_bits_per_s));
    if (choices.empty()) {
        throw InputError("no rate fits {} channels into {:g} bit/s and still shows {:g} Hz", needs.channels,
                         needs.link_bits_per_s, needs.signal_hz);
    }
    Json json{{"choices", Json::array()}};
    for (const LinkChoice& choice : choices) {
        json["choices"].push_back({{"rate_hz", choice.rate_hz},
                                   {"bits", choice.bits},
                                   {"bits_per_s", rounded(choice.bits_per_s, 0)},
                                   {"peak_error_percent", rounded(choice.peak_error, 3)},
                                   {"baseline_error_percent", rounded(choice.baseline_error, 3)},
                                   {"quantization_error_percent", rounded(choice.quantization_error, 3)},
                                   {"worst_error_percent", rounded(choice.worst_error(), 3)}});
    }
    for (const double per_cycle : {3, 4, 5, 6, 8, 10, 15, 20, 30, 50}) {
        json["curves"].push_back(
            {{"samples_per_cycle", per_cycle},
             {"peak_error_percent", by_order([&](Order o) { return rounded(peak_error_percent(o, per_cycle), 3); })},
             {"baseline_error_percent",
              by_order([&](Order o) { return rounded(baseline_error_percent(o, per_cycle), 3); })}});
    }
    if (options.error) {
        json["lowest_rate_hz"] = by_order(
            [&](Order o) { return rounded(needs.signal_hz * fewest_samples_per_cycle(o, *options.error), 1); });
    }
    if (!options.apply.empty()) json["source"] = apply_to(options.apply, needs, choices[0]);
    print_json(json, 2);
    return 0;
}

}  // namespace

Command plan_command() {
    const auto options = std::make_shared<PlanOptions>();
    return {"plan",
            "List the rates and bit depths that fit a link, with their predicted errors",
            {{"--channels", "How many (default: 3)", &options->channels, false, {{1, 16}}},
             {"--link", "Its speed in bit/s (default: 4800)", &options->link, false, {{50, 12e6}}},
             {"--overhead",
              "Percent on top of the samples' bits (default: a Tactus node's own)",
              &options->overhead,
              false,
              {{0, 1000}}},
             {"--signal-hz",
              "The fastest wave that matters (default: 17, an R wave)",
              &options->signal_hz,
              false,
              {{0.1, 500}}},
             {.name = "--order",
              .help = "Of the reconstruction (default: 3)",
              .value = &options->order,
              .choices = {order_names.begin(), order_names.end() - 1}},
             {"--error",
              "Also give each order's lowest rate for this error, in percent",
              &options->error,
              false,
              {{0.001, 100}}},
             {"--apply", "Remember the best choice for this node", &options->apply}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
