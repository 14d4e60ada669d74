#pragma once

#include <span>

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
};

}  // namespace tactus::ppd
