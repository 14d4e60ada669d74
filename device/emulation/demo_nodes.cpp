#include "device/emulation/demo_nodes.h"

#include <array>

namespace tactus {
namespace {

constexpr double turn_every_s = 6;

struct Design {
    std::string_view name;
    std::string_view device;
    std::string_view lead;
    LinkFaults link;
};

constexpr std::array<Design, 3> designs{{
    {"SPP node", "node:demo?wait=0&fast=0.01", "II", {.delay_s = 0.006, .jitter_s = 0.005}},
    {"USB belt", "chestbelt:demo?fast=-0.14", "V1", {.bunch_s = 0.016, .delay_s = 0.006, .jitter_s = 0.003}},
    {"BLE node", "node:demo?wait=0&fast=-0.01", "V5", {.delay_s = 0.002, .jitter_s = 0.008, .return_delay_s = 0.03}},
}};

}  // namespace

DemoNodes::DemoNodes() {
    for (const Design& design : designs) {
        const EmulationOptions options{std::string(design.lead), 1, design.link, turn_every_s, steady_s};
        const EmulatedPort& port =
            ports_.emplace_back(SourceSpec::parse(design.device), SourceSpec::parse("sim:normal?rate=250"), options);
        nodes_.push_back({std::string(design.name), SourceSpec::parse(port.source_text())});
    }
    thread_ = std::jthread([this](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
            for (EmulatedPort& port : ports_) port.advance(steady_s());
        }
    });
}

}  // namespace tactus
