// Random numbers that repeat with their seed.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace tactus {

/// Seeded random numbers, for the simulator and for fitting.
class Random {
public:
    explicit Random(uint64_t seed) : engine_(seed) {}

    double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }
    double normal(double deviation = 1) { return deviation * normal_(engine_); }
    double log_uniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
    double sign() { return chance(0.5) ? 1 : -1; }
    bool chance(double probability) { return uniform(0, 1) < probability; }
    size_t below(size_t count) { return std::uniform_int_distribution<size_t>(0, count - 1)(engine_); }
    std::mt19937_64& engine() { return engine_; }

private:
    std::mt19937_64 engine_;
    std::normal_distribution<double> normal_;
};

}  // namespace tactus
