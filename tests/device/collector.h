#pragma once

#include <cmath>

#include "device/protocol/protocol.h"

namespace tactus::test {

using Frames = std::vector<std::vector<double>>;

/// Stands for a missing count, because NaN does not compare.
inline constexpr double lost = -999999;

/// Keeps what a driver says of its first stream.
struct Collector : SampleSink {
    std::vector<std::vector<Channel>> streams;
    Frames frames;

    size_t open_stream(std::vector<Channel> channels) override {
        streams.push_back(std::move(channels));
        return streams.size() - 1;
    }

    void add(size_t stream, std::span<const double> frame) override {
        if (stream != 0) return;
        for (double& count : frames.emplace_back(frame.begin(), frame.end())) count = std::isnan(count) ? lost : count;
    }

    void add_missing(size_t stream, int64_t count, std::string_view /*cause*/) override {
        if (stream == 0) frames.insert(frames.end(), count, std::vector(streams[0].size(), lost));
    }
};

}  // namespace tactus::test
