#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/kernels/kernels.h"
#include "core/signal/history.h"

namespace tactus::ppd {

/// A stretch of signal around a QRS complex, with its trend removed, to be compared with others.
class Snippet {
public:
    static constexpr size_t length = kernels::pattern_length;
    static constexpr int64_t before = 24;

    /// The comparison tries each shift from -reach to reach - 1.
    static constexpr int64_t reach = kernels::lanes;

    Snippet(const History& signal, int64_t centre);

    const float* shifted(int64_t shift) const { return &values_[reach + shift]; }

private:
    std::array<float, length + 2 * reach> values_;
};

struct Likeness {
    float correlation = 0;
    float size_ratio = 1;
    int64_t shift = 0;
};

/// The running average of a patient's beats of one shape.
class Shape {
public:
    Likeness compare(const Snippet& snippet) const;
    void absorb(const Snippet& snippet, int64_t shift);

    int64_t count() const { return count_; }

    /// How much of a new beat goes into the averages.
    float freshness() const { return 1 / static_cast<float>(std::min<int64_t>(std::max<int64_t>(count_, 1), 12)); }

    /// The number of recent beats that had this shape, older ones counting for less.
    float support = 0;

private:
    std::array<float, Snippet::length> average_{};
    float norm_ = 0;
    int64_t count_ = 0;
};

inline constexpr size_t most_shapes = 10;

/// The shapes a patient's beats have lately had on one lead. `Group` is a Shape with whatever else is kept for it.
template <typename Group>
class ShapeBank {
public:
    struct Settings {
        size_t capacity;  ///< up to most_shapes
        float least_correlation;
        float support_kept;  ///< per beat
    };

    struct Member {
        std::shared_ptr<Group> group;
        int64_t shift = 0;
    };

    explicit ShapeBank(Settings settings) : settings_(settings) {}

    const std::vector<std::shared_ptr<Group>>& groups() const { return groups_; }

    /// How like each group the signal is around `centre`. The answer is kept, since add() often asks again.
    std::span<const Likeness> compare(const History& signal, int64_t centre) const {
        if (!last_ || last_->centre != centre) {
            last_.emplace(signal, centre);
            for (size_t i = 0; i < groups_.size(); ++i) last_->likenesses.at(i) = groups_[i]->compare(last_->snippet);
        }
        return std::span(last_->likenesses).first(groups_.size());
    }

    /// Adds a beat to the group it is most like, or starts one in place of the weakest.
    Member add(const History& signal, int64_t centre) {
        compare(signal, centre);
        Member member;
        float best = 0;
        for (size_t i = 0; i < groups_.size(); ++i) {
            const std::shared_ptr<Group>& group = groups_[i];
            group->support = group->support * settings_.support_kept + 1e-9F;
            const Likeness& likeness = last_->likenesses[i];
            // A well-supported group wins a near tie, so that one shape does not split into many.
            const float score = likeness.correlation + 0.03F * group->support / (group->support + 5);
            const bool same_size = likeness.size_ratio > 0.6F && likeness.size_ratio < 1.66F;
            if (likeness.correlation < settings_.least_correlation || !same_size || score <= best) continue;
            best = score;
            member = {group, likeness.shift};
        }
        if (!member.group) {
            if (groups_.size() == settings_.capacity) {
                groups_.erase(std::ranges::min_element(groups_, {}, [](const auto& group) { return group->support; }));
            }
            member.group = groups_.emplace_back(std::make_shared<Group>());
        }
        member.group->absorb(last_->snippet, member.shift);
        last_.reset();
        return member;
    }

private:
    struct Comparison {
        Comparison(const History& signal, int64_t at) : centre(at), snippet(signal, at) {}

        int64_t centre;
        Snippet snippet;
        std::array<Likeness, most_shapes> likenesses;
    };

    mutable std::optional<Comparison> last_;
    Settings settings_;
    std::vector<std::shared_ptr<Group>> groups_;
};

}  // namespace tactus::ppd
