// The features from which a beat gets its AAMI class.
#pragma once

#include <optional>

#include "core/base/statistics.h"
#include "core/model/features.h"
#include "core/ppd/waves/delineator.h"

namespace tactus::ppd {

using ClassFeatures = Features<48>;

/// A beat's place in the rhythm. Intervals that are not known are taken to be the usual one.
struct Timing {
    double usual_s = 1;
    double before_s = 1;
    double after_s = 1;
    double previous_s = 1;    ///< the interval before the one before
    double long_usual_s = 1;  ///< over the last minutes
    double slowest_s = 1;     ///< among the longest of those
    double irregularity = 0;  ///< the usual change from one interval to the next, as a share
    double steadiness = 0;    ///< the same for the steadiest quarter
};

/// Follows the intervals between beats.
class RhythmMemory {
public:
    void add(double interval_s);
    Timing timing(std::optional<double> before_s) const;

private:
    Recent<10> recent_s_;
    Recent<128> long_s_;
    Recent<24> changes_;
    float long_usual_s_ = 1;
    float slowest_s_ = 1;
    size_t added_ = 0;
};

struct BeatToClassify {
    const LeadSignal& signal;
    const BeatOnLead& beat;
    const DelineatedBeat& marked;
    const BeatCluster& typical;  ///< the cluster of the patient's usual beats
    float total_support;         ///< of all clusters
    float confidence;
};

/// A beat against the patient's usual one, in shape and in timing.
ClassFeatures class_features(const BeatToClassify& subject, const Timing& timing);

}  // namespace tactus::ppd
