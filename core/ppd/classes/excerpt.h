// A short piece of a beat's waveform, ready to be compared with the same piece of another.
#pragma once

#include <array>
#include <cmath>

#include "core/kernels/kernels.h"

namespace tactus::ppd {

struct Likeness {
    float correlation = 0;
    float difference = 0;  ///< rms
    float gain = 0;        ///< the multiple of the other that fits best
};

/// Its straight-line trend is taken out, and with it most of the baseline's wander.
template <size_t Length>
struct Excerpt {
    static_assert(Length % kernels::lanes == 0);

    std::array<float, Length> values{};
    float squares = 0;

    Excerpt() = default;

    /// Of value_at(0) to value_at(Length - 1).
    template <typename ValueAt>
    static Excerpt of(const ValueAt& value_at) {
        static constexpr auto ones = filled([](size_t) { return 1.0F; });
        static constexpr auto ramp = filled([](size_t i) { return static_cast<float>(i) - (Length - 1) / 2.0F; });
        Excerpt excerpt;
        std::array<float, Length>& values = excerpt.values;
        for (size_t i = 0; i < Length; ++i) values[i] = value_at(static_cast<int64_t>(i));
        const float level = kernels::short_dot<Length>(values.data(), ones.data()) / Length;
        const float slope =
            kernels::short_dot<Length>(values.data(), ramp.data()) * 12 / (Length * (Length * Length - 1.0F));
        for (size_t i = 0; i < Length; ++i) values[i] -= level + slope * ramp[i];
        excerpt.measure();
        return excerpt;
    }

    Excerpt(const float* first, int64_t step) : Excerpt(of([=](int64_t i) { return first[i * step]; })) {}

    float size() const { return std::sqrt(squares / Length); }

    /// Inlined, since most callers want one of the three.
    [[gnu::always_inline]] Likeness against(const Excerpt& other) const {
        constexpr float tiny = 1e-30F;
        const float product = kernels::short_dot<Length>(values.data(), other.values.data());
        return {product / (std::sqrt(squares) * std::sqrt(other.squares) + tiny),
                std::sqrt(std::max(0.0F, squares + other.squares - 2 * product) / Length),
                product / (other.squares + tiny)};
    }

    void blend(const Excerpt& other, float share) {
        for (size_t i = 0; i < Length; ++i) values[i] += share * (other.values[i] - values[i]);
        measure();
    }

private:
    void measure() { squares = kernels::short_dot<Length>(values.data(), values.data()); }

    static constexpr std::array<float, Length> filled(const auto& value_at) {
        std::array<float, Length> result{};
        for (size_t i = 0; i < Length; ++i) result[i] = value_at(i);
        return result;
    }
};

}  // namespace tactus::ppd
