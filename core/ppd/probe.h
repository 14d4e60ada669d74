// A hook through which fitting collects the networks' inputs.
#pragma once

#include <span>

#include "core/signal/channel.h"

namespace tactus::ppd {

struct Candidate;
struct WaveWindow;

/// Is shown what each network is asked. Fitting collects its examples this way, and tests count work.
class Probe {
public:
    virtual ~Probe() = default;

    virtual void shape(const Candidate& /*candidate*/, std::span<const float> /*features*/) {}
    virtual void context(const Candidate& /*candidate*/, std::span<const float> /*features*/) {}
    virtual void waves(const WaveWindow& /*window*/) {}
    virtual void classes(double /*time_s*/, std::span<const float> /*features*/) {}
    virtual void segment(TimeSpan /*span*/, std::span<const float> /*features*/, bool /*shows_beats*/) {}
    virtual void run(TimeSpan /*span*/, std::span<const float> /*features*/, bool /*shows_beats*/) {}
    virtual void atria(TimeSpan /*span*/, std::span<const float> /*features*/) {}
};

}  // namespace tactus::ppd
