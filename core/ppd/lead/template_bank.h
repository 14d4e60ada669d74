// QRS templates, and matching beats against them by correlation.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/kernels/kernels.h"
#include "core/signal/history.h"

namespace tactus::ppd {

/// A segment of signal around a QRS complex, with its trend removed, to be compared with others.
class Snippet {
public:
    static constexpr size_t length = kernels::pattern_length;
    static constexpr int64_t before = 24;

    /// The comparison tries each shift from -reach to reach - 1.
    static constexpr int64_t reach = kernels::lanes;

    explicit Snippet(const float* centre);
    Snippet(const History& signal, int64_t centre) : Snippet(signal.from(centre)) {}

    const float* shifted(int64_t shift) const { return &values_[reach + shift]; }

private:
    std::array<float, length + 2 * reach> values_;
};

struct TemplateMatch {
    float correlation = 0;
    float size_ratio = 1;
    int64_t shift = 0;
};

/// The running average of a patient's beats of one shape.
class Template {
public:
    static constexpr int64_t usual_memory = 12;

    TemplateMatch compare(const Snippet& snippet) const;

    /// The average follows about the last `memory` beats.
    void absorb(const Snippet& snippet, int64_t shift, int64_t memory = usual_memory);

    /// To be compared with another template.
    Snippet as_snippet() const;

    int64_t count() const { return count_; }

    /// How much of a new beat goes into the averages.
    float freshness(int64_t memory = usual_memory) const {
        return 1 / static_cast<float>(std::min(std::max<int64_t>(count_, 1), memory));
    }

    /// The number of recent beats that had this shape, older ones counting for less.
    float support = 0;

private:
    std::array<float, Snippet::length> average_{};
    float norm_ = 0;
    int64_t count_ = 0;
};

inline constexpr size_t most_templates = 10;

/// The templates a patient's beats have lately had on one lead. `Cluster` is a Template with whatever else is kept for
/// it.
template <typename Cluster>
class TemplateBank {
public:
    struct Settings {
        size_t capacity;  ///< up to most_templates
        float least_correlation;
        float support_kept;               ///< per beat
        float plain_correlation = 0.98F;  ///< see plain_match()
    };

    struct Member {
        std::shared_ptr<Cluster> cluster;
        int64_t shift = 0;
    };

    explicit TemplateBank(Settings settings) : settings_(settings) {}

    const std::vector<std::shared_ptr<Cluster>>& clusters() const { return clusters_; }

    /// There must be one.
    const Cluster& commonest() const { return *clusters_[commonest_]; }

    /// How like each cluster the signal is around `centre`. The answer is kept, since add() often asks again.
    std::span<const TemplateMatch> compare(const History& signal, int64_t centre) const {
        for (size_t i = 0; i < clusters_.size(); ++i) match_with(i, signal, centre);
        return clusters_.empty() ? std::span<const TemplateMatch>() : std::span(last_->matches).first(clusters_.size());
    }

    /// The commonest cluster, if the signal is so like it that the others need no look.
    Cluster* plain_match(const History& signal, int64_t centre) const {
        if (clusters_.empty()) return nullptr;
        const TemplateMatch& match = match_with(commonest_, signal, centre);
        return match.correlation >= settings_.plain_correlation && is_same_size(match) ? clusters_[commonest_].get()
                                                                                       : nullptr;
    }

    /// Adds a beat to the cluster it is most like, or starts one in place of the weakest.
    Member add(const History& signal, int64_t centre) {
        for (const std::shared_ptr<Cluster>& cluster : clusters_)
            cluster->support = cluster->support * settings_.support_kept + 1e-9F;
        if (!last_ || last_->centre != centre) last_.emplace(signal, centre);
        const std::optional<size_t> nearest = plain_match(signal, centre) ? commonest_ : best_match(signal, centre);
        Member member;
        if (nearest) member = {clusters_[*nearest], last_->matches[*nearest].shift};
        if (!member.cluster) {
            if (clusters_.size() == settings_.capacity) {
                clusters_.erase(
                    std::ranges::min_element(clusters_, {}, [](const auto& cluster) { return cluster->support; }));
            }
            member.cluster = clusters_.emplace_back(std::make_shared<Cluster>());
        }
        member.cluster->absorb(last_->snippet, member.shift);
        last_.reset();
        if (nearest != commonest_)
            commonest_ = std::ranges::max_element(clusters_, {}, [](const auto& cluster) { return cluster->support; }) -
                         clusters_.begin();
        return member;
    }

private:
    struct Comparison {
        Comparison(const History& signal, int64_t at) : centre(at), snippet(signal, at) {}

        int64_t centre;
        Snippet snippet;
        std::array<TemplateMatch, most_templates> matches;
        uint32_t known = 0;  ///< a bit for each match
    };

    static bool is_same_size(const TemplateMatch& match) { return match.size_ratio > 0.6F && match.size_ratio < 1.66F; }

    const TemplateMatch& match_with(size_t index, const History& signal, int64_t centre) const {
        if (!last_ || last_->centre != centre) last_.emplace(signal, centre);
        if ((last_->known >> index & 1) == 0) last_->matches.at(index) = clusters_[index]->compare(last_->snippet);
        last_->known |= 1U << index;
        return last_->matches[index];
    }

    std::optional<size_t> best_match(const History& signal, int64_t centre) const {
        std::optional<size_t> best;
        float best_score = 0;
        for (size_t i = 0; i < clusters_.size(); ++i) {
            const TemplateMatch& match = match_with(i, signal, centre);

            // A well-supported cluster wins a near tie, so that one shape does not split into many.
            const float score = match.correlation + 0.03F * clusters_[i]->support / (clusters_[i]->support + 5);
            if (match.correlation < settings_.least_correlation || !is_same_size(match) || score <= best_score)
                continue;
            best_score = score;
            best = i;
        }
        return best;
    }

    size_t commonest_ = 0;
    mutable std::optional<Comparison> last_;
    Settings settings_;
    std::vector<std::shared_ptr<Cluster>> clusters_;
};

}  // namespace tactus::ppd
