// A hook through which fitting collects the networks' inputs.
#pragma once

#include <span>

#include "core/signal/channel.h"

namespace tactus::ppd {

struct BeatSketch;
struct Candidate;
struct WaveWindow;

/// Is shown what each network is asked. Fitting collects its examples this way, and tests count work.
class Probe {
public:
    virtual ~Probe() = default;

    virtual void shape(const Candidate& /*candidate*/, std::span<const float> /*features*/) {}
    virtual void context(const Candidate& /*candidate*/, std::span<const float> /*features*/) {}
    virtual void waves(const WaveWindow& /*window*/) {}
    virtual void sketch(const BeatSketch& /*sketch*/) {}
    virtual void segment(TimeSpan /*span*/, std::span<const float> /*features*/, bool /*shows_beats*/) {}
    virtual void run(TimeSpan /*span*/, std::span<const float> /*features*/, bool /*shows_beats*/) {}
};

}  // namespace tactus::ppd
