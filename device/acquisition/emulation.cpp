#include "device/acquisition/emulation.h"

#include <fmt/core.h>

namespace tactus {
namespace {

/// Some programs empty a port just after opening it.
constexpr double start_up_s = 0.1;

/// Bytes that the host has not read are lost when the terminal closes.
constexpr double linger_s = 1;

/// Like a real device, it drops samples when the host does not read.
constexpr size_t most_unsent_bytes = 16 << 20;

}  // namespace

Emulation::Emulation(const Protocol& device, const SourceSpec& signal, std::string_view lead, double speed)
    : device_(device), speed_(speed), signal_(signal.protocol().make_driver(signal)) {
    signal_->advance(0, *this);
    if (lead.empty()) {
        for (size_t i = 0; i < streams_[0].size(); ++i) channels_.push_back(i);
    } else {
        std::vector<Channel> all;
        for (const auto& stream : streams_) all.insert(all.end(), stream.begin(), stream.end());
        size_t index = choose_leads(all, lead, signal.address())[0];
        while (index >= streams_[stream_].size()) index -= streams_[stream_++].size();
        channels_ = {index};
    }
    std::vector<Channel> sent;
    sent.reserve(channels_.size());
    for (const size_t i : channels_) sent.push_back(streams_[stream_][i]);
    emulator_ = device.make_emulator(sent);
}

std::string Emulation::source_text() const {
    return fmt::format("{}:{}?{}", device_.name, path(), emulator_->settings());
}

bool Emulation::advance(double now_s) {
    const bool heard = terminal_.host_is_listening();
    if (!start_s_ && heard) start_s_ = now_s + start_up_s;
    if (!start_s_ || now_s < *start_s_) return true;
    signal_->advance((now_s - *start_s_) * speed_, *this);
    if (!unsent_.empty() || signal_->condition() != Driver::Condition::ended) busy_until_s_ = now_s + linger_s;
    unsent_.erase(0, heard ? terminal_.write(unsent_) : unsent_.size());
    return now_s < busy_until_s_;
}

size_t Emulation::open_stream(std::vector<Channel> channels) {
    streams_.push_back(std::move(channels));
    return streams_.size() - 1;
}

void Emulation::add(size_t stream, std::span<const double> frame) {
    if (stream != stream_ || unsent_.size() > most_unsent_bytes) return;
    std::vector<double> sent;
    sent.reserve(channels_.size());
    for (const size_t i : channels_) sent.push_back(frame[i]);
    emulator_->encode(sent, unsent_);
}

void Emulation::add_missing(size_t stream, int64_t count, std::string_view /*cause*/) {
    const std::vector frame(streams_[stream].size(), missing_sample);
    for (int64_t i = 0; i < count; ++i) add(stream, frame);
}

}  // namespace tactus
