#include "core/ppd/classes/shape_clusters.h"

#include <numeric>

#include "core/model/features.h"

namespace tactus::ppd {
namespace {

/// A single beat is noisier than an average, so it may lie further from its cluster.
constexpr float joining_distance = 0.08F;

/// A beat this near needs no look at the other clusters.
constexpr float sure_distance = 0.02F;

/// Twice the size counts as much as a correlation of 0.93, since breathing alone changes it by a third.
constexpr float size_weight = 0.15F;

/// A well-supported cluster wins a near tie, so that one shape does not split into many.
constexpr float most_head_start = 0.025F;

constexpr size_t most_live_clusters = 20;
constexpr int64_t live_memory = 12;
constexpr float support_kept = 0.995F;

/// With fewer beats a cluster is likely a noisy copy of another, and joins one from further off.
constexpr int64_t fewest_in_own_right = 3;
constexpr float stray_distance = 0.12F;

/// The commonest shapes that a rarer one may join. This bounds the work in noise.
constexpr size_t most_shapes_joined = 48;

float distance_of(const TemplateMatch& match) {
    const float size = quick_log(std::max(match.size_ratio, 1e-3F));
    return std::min(1 - match.correlation + size_weight * size * size, 1.0F);
}

std::vector<Snippet> snippets_of(const BeatSketch& beat) {
    std::vector<Snippet> snippets;
    snippets.reserve(beat.leads.size());
    for (const LeadSketch& lead : beat.leads) snippets.emplace_back(lead.centred());
    return snippets;
}

/// For each shape, the commoner one that it joins, or itself.
std::vector<size_t> merge(const std::vector<Shape>& shapes, std::span<const size_t> commonest_first) {
    std::vector<size_t> joins(shapes.size());
    std::vector<size_t> kept;
    for (const size_t index : commonest_first) {
        const bool is_stray = shapes[index].count() < fewest_in_own_right;
        float nearest = is_stray ? stray_distance : Shape::same;
        joins[index] = index;
        const std::vector<Snippet> snippets = shapes[index].snippets();
        for (const size_t other : kept) {
            const float distance = shapes[other].distance_to(shapes[index], snippets);
            if (distance >= nearest) continue;
            nearest = distance;
            joins[index] = other;
        }
        if (joins[index] == index && kept.size() < most_shapes_joined) kept.push_back(index);
    }
    return joins;
}

}  // namespace

const Shape::OnLead* Shape::on(size_t lead) const {
    const auto found = std::ranges::find(leads_, lead, &OnLead::lead);
    return found == leads_.end() ? nullptr : &*found;
}

Shape::Match Shape::compare(const BeatSketch& beat, std::span<const Snippet> snippets) const {
    Match match;
    float sum = 0;
    float total = 0;
    for (size_t i = 0; i < beat.leads.size(); ++i) {
        const OnLead* own = on(beat.leads[i].lead);
        if (!own) continue;
        const TemplateMatch on_lead = own->average.compare(snippets[i]);
        match.shifts[i] = on_lead.shift;
        sum += beat.leads[i].clarity * distance_of(on_lead);
        total += beat.leads[i].clarity;
    }
    if (total > 0) match.distance = sum / total;
    return match;
}

std::vector<Snippet> Shape::snippets() const {
    std::vector<Snippet> snippets;
    snippets.reserve(leads_.size());
    for (const OnLead& own : leads_) snippets.push_back(own.average.as_snippet());
    return snippets;
}

float Shape::distance_to(const Shape& other, std::span<const Snippet> snippets) const {
    float sum = 0;
    float total = 0;
    for (size_t i = 0; i < other.leads_.size(); ++i) {
        const OnLead& theirs = other.leads_[i];
        const OnLead* own = on(theirs.lead);
        if (!own) continue;
        const float weight = theirs.clarity * static_cast<float>(theirs.average.count());
        sum += weight * distance_of(own->average.compare(snippets[i]));
        total += weight;
    }
    return total > 0 ? sum / total : Match().distance;
}

void Shape::absorb(const BeatSketch& beat, std::span<const Snippet> snippets, const LeadShifts& shifts,
                   int64_t memory) {
    ++count_;
    for (size_t i = 0; i < beat.leads.size(); ++i) {
        auto own = std::ranges::find(leads_, beat.leads[i].lead, &OnLead::lead);
        if (own == leads_.end()) own = leads_.insert(own, {beat.leads[i].lead, 0, {}});
        own->average.absorb(snippets[i], shifts[i], memory);
        own->clarity += (beat.leads[i].clarity - own->clarity) * own->average.freshness(memory);
    }
}

Membership LiveClusters::add(const BeatSketch& beat) {
    std::vector<Snippet>& snippets = snippets_;
    snippets.clear();
    for (const LeadSketch& lead : beat.leads) snippets.emplace_back(lead.centred());
    for (Cluster& cluster : clusters_) cluster.support = cluster.support * support_kept + 1e-9F;
    size_t best = clusters_.size();
    Shape::Match best_match;
    float best_score = joining_distance;
    for (size_t i = 0; i < clusters_.size(); ++i) {
        const Shape::Match match = clusters_[i].shape.compare(beat, snippets);
        const float score = match.distance - most_head_start * clusters_[i].support / (clusters_[i].support + 5);
        if (score >= best_score) continue;
        best = i;
        best_score = score;
        best_match = match;
        if (match.distance < sure_distance) break;
    }
    retired_ = 0;
    if (best == clusters_.size()) {
        if (clusters_.size() == most_live_clusters) {
            // A shape that was once common may well come back.
            const auto weakest = std::ranges::min_element(clusters_, {}, [](const Cluster& cluster) {
                return cluster.support + 0.3F * std::log(static_cast<float>(cluster.shape.count()));
            });
            retired_ = weakest->number;
            clusters_.erase(weakest);
        }
        best = clusters_.size();
        clusters_.push_back({++numbered_, 0, {}});
    }
    clusters_[best].support += 1;
    clusters_[best].shape.absorb(beat, snippets, best_match.shifts, live_memory);
    const Membership membership{clusters_[best].number, best_match.shifts};
    for (; best > 0 && clusters_[best].support > clusters_[best - 1].support; --best)
        std::swap(clusters_[best], clusters_[best - 1]);
    return membership;
}

RecordClusters cluster_record(std::span<const BeatSketch> beats) {
    RecordClusters result;
    result.members.reserve(beats.size());
    std::vector<Shape> shapes;
    LiveClusters live;
    for (const BeatSketch& beat : beats) {
        prefetch_after(beats, result.members.size());
        const Membership& member = result.members.emplace_back(live.add(beat));
        shapes.resize(std::max<size_t>(shapes.size(), member.cluster));
        shapes[member.cluster - 1].absorb(beat, live.snippets(), member.shifts, INT64_MAX);
    }
    std::vector<size_t> order(shapes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](size_t index) { return shapes[index].count(); });
    const std::vector<size_t> joins = merge(shapes, order);

    std::vector<uint32_t> numbers(shapes.size());
    for (const size_t index : order) {
        if (joins[index] != index) continue;
        result.shapes.push_back(shapes[index]);
        numbers[index] = static_cast<uint32_t>(result.shapes.size());
    }
    for (size_t i = 0; i < beats.size(); ++i) {
        Membership& member = result.members[i];
        const size_t joined = joins[member.cluster - 1];
        if (joined != member.cluster - 1)
            member.shifts = shapes[joined].compare(beats[i], snippets_of(beats[i])).shifts;
        member.cluster = numbers[joined];
    }
    return result;
}

}  // namespace tactus::ppd
