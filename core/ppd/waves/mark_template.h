// Lends the marks that the network has given a cluster's beats to later beats that are just like them.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "core/signal/beat.h"

namespace tactus::ppd {

/// The points that the wave network finds, in the order of its outputs. Q, R and S are found by rule.
inline constexpr std::array network_points{Point::p_on,    Point::p, Point::p_off, Point::qrs_on,
                                           Point::qrs_off, Point::t, Point::t_off, Point::u};

/// Where those points lie on one beat.
class WavePlaces {
public:
    WavePlaces() { samples_.fill(NAN); }

    /// In samples from the beat's anchor, or NaN.
    float& operator[](Point point) { return samples_[static_cast<size_t>(point)]; }
    float operator[](Point point) const { return samples_[static_cast<size_t>(point)]; }
    bool has(Point point) const { return !std::isnan((*this)[point]); }

    bool is_lent = false;
    float p_logit = 0;
    float u_logit = 0;  ///< U itself is looked for on the average beat, each time

private:
    std::array<float, point_names.size()> samples_;
};

/// A beat beside the average of its cluster. Both are indexed from their anchors.
struct AlignedBeat {
    const float* own;
    const float* average;
    int64_t since_previous;  ///< in samples
    int64_t until_next;
};

/// One cluster's marks on one lead, for each of the few rhythms that its beats have lately come in. The network checks
/// them at intervals, which double while it agrees and fall to nothing when it does not.
class MarkTemplates {
public:
    /// Empty if the network has to mark this beat.
    std::optional<WavePlaces> lend(const AlignedBeat& beat);

    /// Takes the network's marks.
    void learn(const AlignedBeat& beat, const WavePlaces& places);

private:
    struct Entry {
        float since_previous = 0;
        float until_next = 0;
        WavePlaces places;
        float p_stray = 0;  ///< how far a beat's P and T waves usually are from the average's
        float t_stray = 0;
        int agreements = 0;  ///< of checks, in a row
        int loans = 0;       ///< until the next check
        int64_t used = 0;    ///< at which beat
    };

    Entry* entry_for(const AlignedBeat& beat);

    std::array<Entry, 8> entries_;
    int64_t beats_ = 0;
};

}  // namespace tactus::ppd
