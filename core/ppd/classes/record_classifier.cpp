#include "core/ppd/classes/record_classifier.h"

#include <utility>

namespace tactus::ppd {
namespace {

/// The memory runs this many beats ahead, which centres its averages on the beat that is judged.
constexpr size_t beats_ahead = 8;

/// Enough for the averages to return from the record's end to its start.
constexpr size_t warming_beats = 48;

/// Earlier beats of a cluster leave no trace in its averages.
constexpr size_t beats_remembered = 200;

}  // namespace

void record_features(std::span<const BeatSketch> sketches, const RecordClusters& clusters,
                     const std::function<void(const ClassFeatures&)>& take) {
    const size_t count = sketches.size();
    std::vector<Timing> forwards(count);
    std::vector<Timing> backwards(count);
    IntervalMemory before;
    IntervalMemory after;
    for (size_t i = 0; i < count; ++i) {
        forwards[i] = before.add(sketches[i].before_s);
        backwards[count - 1 - i] = after.add(sketches[count - 1 - i].before_s);
    }

    // Only the beats that are being looked at are kept whole, so that they stay in the cache.
    std::array<PlacedBeat, 2 * beats_ahead> ring;
    const auto placed = [&](size_t i) -> PlacedBeat& {
        PlacedBeat& beat = ring[i % ring.size()];
        if (std::exchange(beat.sketch, &sketches[i]) == &sketches[i]) return beat;
        beat.member = clusters.members[i];
        beat.timing = forwards[i];
        beat.backwards = backwards[i];
        return beat;
    };
    PatientMemory memory;
    const auto previous = [&](size_t i) { return i > 0 && sketches[i].before_s ? &placed(i - 1) : nullptr; };
    const auto learn = [&](size_t i) { memory.learn(placed(i), previous(i)); };
    std::vector<size_t> to_come(clusters.shapes.size() + 1);
    for (const Membership& member : clusters.members) ++to_come[member.cluster];
    for (size_t i = 0; i < count; ++i) {
        prefetch_after(sketches, i);
        --to_come[clusters.members[i].cluster] < beats_remembered ? learn(i)
                                                                  : memory.learn_habits(placed(i), previous(i));
    }
    memory.settle_habits();
    for (size_t i = std::min(count, warming_beats); i-- > 0;) learn(i);
    for (size_t i = 0, learned = 0; i < count; ++i) {
        for (; learned < std::min(count, i + beats_ahead + 1); ++learned) learn(learned);
        prefetch_after(sketches, learned);
        take(class_features(placed(i), previous(i), memory));
    }
}

std::vector<ClassVerdict> classify_record(std::span<const BeatSketch> sketches, const RecordClusters& clusters,
                                          const ClassNetworks& networks) {
    std::vector<float> rows;
    rows.reserve(sketches.size() * ClassNetworks::row_width);
    ClassRows row_maker(networks);
    record_features(sketches, clusters, [&](const ClassFeatures& features) {
        const std::span<const float> row = row_maker.next(features);
        rows.insert(rows.end(), row.begin(), row.end());
    });
    IntegerNetwork::Scratch scratch;
    const std::span<const float> outputs = IntegerNetwork(networks.sequence).run(rows, scratch);
    std::vector<ClassVerdict> verdicts;
    verdicts.reserve(sketches.size());
    for (size_t i = 0; i < sketches.size(); ++i)
        verdicts.push_back(ClassVerdict::of(outputs.subspan(i * ClassNetworks::outputs)));
    std::vector<float> sums(clusters.shapes.size() + 1);
    std::vector<float> counts(sums.size());
    for (size_t i = 0; i < verdicts.size(); ++i) {
        sums[clusters.members[i].cluster] += verdicts[i].ventricular_evidence();
        ++counts[clusters.members[i].cluster];
    }
    for (size_t i = 0; i < verdicts.size(); ++i) {
        const uint32_t cluster = clusters.members[i].cluster;
        verdicts[i].lean_toward(sums[cluster] / counts[cluster], counts[cluster]);
    }
    return verdicts;
}

}  // namespace tactus::ppd
