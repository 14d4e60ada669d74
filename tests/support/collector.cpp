#include "tests/support/collector.h"

namespace tactus::test {
namespace {

std::pair<size_t, size_t> place_of(const Collector& collector, std::string_view channel) {
    for (size_t stream = 0; stream < collector.streams.size(); ++stream) {
        const std::vector<Channel>& channels = collector.streams[stream];
        const auto found = std::ranges::find(channels, channel, &Channel::name);
        if (found != channels.end()) return {stream, found - channels.begin()};
    }
    throw std::runtime_error("no channel " + std::string(channel));
}

}  // namespace

size_t Collector::open_stream(std::vector<Channel> channels, int64_t /*capture_samples*/) {
    rates_hz.push_back(channels[0].rate_hz);
    streams.push_back(std::move(channels));
    counts.emplace_back();
    return streams.size() - 1;
}

void Collector::add(size_t stream, std::span<const double> frame) {
    if (frame.size() != streams.at(stream).size()) throw std::logic_error("a frame of the wrong width");
    for (double& count : counts[stream].emplace_back(frame.begin(), frame.end()))
        count = std::isnan(count) ? lost : count;
}

void Collector::add_missing(size_t stream, int64_t count, std::string_view /*cause*/) {
    counts.at(stream).insert(counts[stream].end(), count, std::vector(streams[stream].size(), lost));
}

void Collector::advance(Driver& driver, double to_s) {
    time_s = to_s;
    driver.advance(*this);
}

std::vector<double> Collector::values(std::string_view channel) const {
    const auto [stream, index] = place_of(*this, channel);
    std::vector<double> physical;
    for (const auto& frame : counts[stream]) {
        physical.push_back(frame[index] == lost ? missing_sample : streams[stream][index].to_physical(frame[index]));
    }
    return physical;
}

double Collector::rate_of(std::string_view channel) const {
    return rates_hz[place_of(*this, channel).first];
}

std::unique_ptr<Driver> driver_for(const std::string& source) {
    SourceSpec spec = SourceSpec::parse(source);

    // There is no port here to reset a board.
    if (spec.has_setting("wait") && !spec.is_set("wait")) spec.set("wait", "0");
    return spec.protocol().make_driver(spec);
}

Collector decode(const std::string& source, std::string_view bytes, size_t piece) {
    Collector collector;
    const auto driver = driver_for(source);
    driver->connect(collector);
    for (size_t at = 0; at < bytes.size(); at += piece) driver->receive(0, bytes.substr(at, piece), collector);
    driver->disconnect(collector);
    return collector;
}

Conversation::Conversation(const std::string& source, const std::string& signal, const LinkFaults& faults)
    : device(SourceSpec::parse(source), SourceSpec::parse(signal), {.faults = faults}),
      driver(driver_for(device.source_at("port"))) {
    driver->connect(host);
}

void Conversation::run_until(double end_s) {
    while (host.time_s < end_s) {
        for (; commands_passed < host.sent.size(); ++commands_passed)
            device.receive(host.sent[commands_passed], host.time_s);
        host.advance(*driver, host.time_s + 0.02);
        for (const Packet& packet : device.advance(host.time_s)) {
            packets.push_back(packet);
            driver->receive(packet.endpoint, packet.bytes, host);
        }
    }
}

}  // namespace tactus::test
