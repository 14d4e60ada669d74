#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "core/signal/history.h"
#include "core/signal/kernels.h"

namespace tactus::ppd {

/// A stretch of signal around a QRS complex, with its trend removed, to be compared with others.
class Snippet {
public:
    static constexpr size_t length = 56;
    static constexpr int64_t before = 24;

    /// The comparison tries each shift from -reach to reach - 1.
    static constexpr int64_t reach = kernels::lanes;

    Snippet(const History& signal, int64_t centre);

    const float* shifted(int64_t shift) const { return &values_[reach + shift]; }

private:
    std::array<float, length + 2 * reach> values_{};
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

/// The shapes a patient's beats have lately had on one lead. `Group` is a Shape with whatever else is kept for it.
template <typename Group>
class ShapeBank {
public:
    struct Settings {
        size_t capacity;
        float least_correlation;
        float support_kept;  ///< per beat
    };

    struct Member {
        std::shared_ptr<Group> group;
        int64_t shift = 0;
    };

    explicit ShapeBank(Settings settings) : settings_(settings) {}

    const std::vector<std::shared_ptr<Group>>& groups() const { return groups_; }

    /// Adds a beat to the group it is most like, or starts one in place of the weakest.
    Member add(const Snippet& snippet) {
        Member member;
        float best = 0;
        for (const auto& group : groups_) {
            group->support = group->support * settings_.support_kept + 1e-9F;
            const Likeness likeness = group->compare(snippet);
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
        member.group->absorb(snippet, member.shift);
        return member;
    }

private:
    Settings settings_;
    std::vector<std::shared_ptr<Group>> groups_;
};

}  // namespace tactus::ppd
