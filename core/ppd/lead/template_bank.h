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
        float support_kept;  ///< per beat
    };

    struct Member {
        std::shared_ptr<Cluster> cluster;
        int64_t shift = 0;
    };

    explicit TemplateBank(Settings settings) : settings_(settings) {}

    const std::vector<std::shared_ptr<Cluster>>& clusters() const { return clusters_; }

    /// How like each cluster the signal is around `centre`. The answer is kept, since add() often asks again.
    std::span<const TemplateMatch> compare(const History& signal, int64_t centre) const {
        if (!last_ || last_->centre != centre) {
            last_.emplace(signal, centre);
            for (size_t i = 0; i < clusters_.size(); ++i) last_->matches.at(i) = clusters_[i]->compare(last_->snippet);
        }
        return std::span(last_->matches).first(clusters_.size());
    }

    /// Adds a beat to the cluster it is most like, or starts one in place of the weakest.
    Member add(const History& signal, int64_t centre) {
        compare(signal, centre);
        Member member;
        float best = 0;
        for (size_t i = 0; i < clusters_.size(); ++i) {
            const std::shared_ptr<Cluster>& cluster = clusters_[i];
            cluster->support = cluster->support * settings_.support_kept + 1e-9F;
            const TemplateMatch& match = last_->matches[i];
            // A well-supported cluster wins a near tie, so that one shape does not split into many.
            const float score = match.correlation + 0.03F * cluster->support / (cluster->support + 5);
            const bool same_size = match.size_ratio > 0.6F && match.size_ratio < 1.66F;
            if (match.correlation < settings_.least_correlation || !same_size || score <= best) continue;
            best = score;
            member = {cluster, match.shift};
        }
        if (!member.cluster) {
            if (clusters_.size() == settings_.capacity) {
                clusters_.erase(
                    std::ranges::min_element(clusters_, {}, [](const auto& cluster) { return cluster->support; }));
            }
            member.cluster = clusters_.emplace_back(std::make_shared<Cluster>());
        }
        member.cluster->absorb(last_->snippet, member.shift);
        last_.reset();
        return member;
    }

private:
    struct Comparison {
        Comparison(const History& signal, int64_t at) : centre(at), snippet(signal, at) {}

        int64_t centre;
        Snippet snippet;
        std::array<TemplateMatch, most_templates> matches;
    };

    mutable std::optional<Comparison> last_;
    Settings settings_;
    std::vector<std::shared_ptr<Cluster>> clusters_;
};

}  // namespace tactus::ppd
