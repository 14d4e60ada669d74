// Classifies the beats of a record, each with its cluster and with the beats on both sides of it.
#pragma once

#include <functional>

#include "core/ppd/classes/class_networks.h"

namespace tactus::ppd {

/// Gives each beat's features, in order.
void record_features(std::span<const BeatSketch> sketches, const RecordClusters& clusters,
                     const std::function<void(const ClassFeatures&)>& take);

/// One for each beat.
std::vector<ClassVerdict> classify_record(std::span<const BeatSketch> sketches, const RecordClusters& clusters,
                                          const ClassNetworks& networks);

}  // namespace tactus::ppd
