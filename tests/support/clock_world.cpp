#include "tests/support/clock_world.h"

namespace tactus::test {

double ClockWorld::node_s(double host_s) const {
    return node_start_s + host_s * (1 + fast_by) + wander * 143 * std::sin(host_s / 143);
}

double ClockWorld::host_s(double time_s) const {
    const double rough_s = (time_s - node_start_s) / (1 + fast_by);
    return rough_s + (time_s - node_s(rough_s)) / (1 + fast_by);
}

int64_t ClockWorld::ticks_at(double time_s) const {
    const auto ticks = static_cast<int64_t>(std::floor(time_s / scale.tick_s + 1e-6));
    return scale.wrap_ticks > 0 ? ticks % scale.wrap_ticks : ticks;
}

double ClockWorld::trip_s() {
    return delay_s - jitter_s * std::log(1 - random.uniform(0, 1)) +
           (random.chance(0.01) ? random.uniform(0.08, 0.6) : 0);
}

ClockWorld::Exchange ClockWorld::ask(double sent_s) {
    const double read_s = sent_s + trip_s();
    const double tick_s = std::floor(node_s(read_s) / scale.tick_s + 1e-6) * scale.tick_s;
    return {{sent_s, ticks_at(node_s(read_s)), read_s + trip_s() + return_delay_s}, host_s(tick_s)};
}

std::vector<ClockWorld::Exchange> ClockWorld::ask_between(double from_s, double to_s) {
    std::vector<Exchange> exchanges;
    for (double sent_s = from_s; sent_s < to_s;) {
        exchanges.push_back(ask(sent_s));
        sent_s += random.uniform(0.25, 0.27);
    }
    return exchanges;
}

}  // namespace tactus::test
