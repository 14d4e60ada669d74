#include "core/ppd/classes/record_classifier.h"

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
    std::vector<PlacedBeat> beats;
    beats.reserve(sketches.size());
    IntervalMemory forwards;
    for (size_t i = 0; i < sketches.size(); ++i)
        beats.push_back({&sketches[i], clusters.members[i], forwards.add(sketches[i].before_s)});
    IntervalMemory backwards;
    for (size_t i = sketches.size(); i-- > 0;) beats[i].backwards = backwards.add(sketches[i].before_s);

    PatientMemory memory;
    const auto previous = [&](size_t i) { return i > 0 && sketches[i].before_s ? &beats[i - 1] : nullptr; };
    const auto learn = [&](size_t i) { memory.learn(beats[i], previous(i)); };
    std::vector<size_t> to_come(clusters.shapes.size() + 1);
    for (const Membership& member : clusters.members) ++to_come[member.cluster];
    for (size_t i = 0; i < beats.size(); ++i)
        --to_come[beats[i].member.cluster] < beats_remembered ? learn(i) : memory.learn_habits(beats[i], previous(i));
    memory.settle_habits();
    for (size_t i = std::min(beats.size(), warming_beats); i-- > 0;) learn(i);
    for (size_t i = 0, learned = 0; i < beats.size(); ++i) {
        for (; learned < std::min(beats.size(), i + beats_ahead + 1); ++learned) learn(learned);
        if (learned < beats.size()) sketches[learned].prefetch();
        take(class_features(beats[i], previous(i), memory));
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
