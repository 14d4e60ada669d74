#include "core/ppd/lead/template_bank.h"

#include <cmath>
#include <numeric>

#include "core/kernels/kernels.h"

namespace tactus::ppd {

Snippet::Snippet(const float* centre) {
    const float* from = centre - before - reach;
    const auto count = static_cast<int>(values_.size());
    const auto level_at = [](const float* v) {
        return (((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]))) / reach;
    };
    static_assert(reach == 8);
    const float start = level_at(from);
    const float end = level_at(from + count - reach);
    const float rise = (end - start) / static_cast<float>(count - reach);
    for (int i = 0; i < count; ++i) values_[i] = from[i] - start - rise * (static_cast<float>(i) - (reach - 1) / 2.0F);
}

TemplateMatch Template::compare(const Snippet& snippet) const {
    const kernels::Alignment best = kernels::align(snippet.shifted(-Snippet::reach), average_);
    const float norm = std::sqrt(best.squares);
    if (norm * norm_ <= 0) return {.size_ratio = norm_ > 0 ? 0.0F : 1.0F};
    return {best.product / (norm * norm_), norm / norm_, static_cast<int64_t>(best.shift) - Snippet::reach};
}

void Template::absorb(const Snippet& snippet, int64_t shift, int64_t memory) {
    ++count_;
    support += 1;
    const float share = freshness(memory);
    const float* values = snippet.shifted(shift);
    for (size_t i = 0; i < average_.size(); ++i) average_[i] += share * (values[i] - average_[i]);
    norm_ = std::sqrt(kernels::short_dot<Snippet::length>(average_.data(), average_.data()));
}

Snippet Template::as_snippet() const {
    std::array<float, Snippet::length + 2 * Snippet::reach> padded{};
    for (int64_t i = 0; i < std::ssize(padded); ++i)
        padded[i] = average_[std::clamp<int64_t>(i - Snippet::reach, 0, Snippet::length - 1)];
    return Snippet(&padded[Snippet::before + Snippet::reach]);
}

}  // namespace tactus::ppd
