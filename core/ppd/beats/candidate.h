// A peak that may be a QRS complex, with each lead's vote on it.
#pragma once

#include <array>

#include "core/ppd/lead/lead.h"

namespace tactus::ppd {

/// What one lead says of a candidate.
struct Vote {
    float logit = 0;   ///< that it is a QRS complex, by its shape alone
    float weight = 0;  ///< the lead's quality just then; 0 if it has no say
    float height = 0;  ///< of the envelope
};

/// A peak of the leads' joint envelope: a QRS complex, or else a P wave, a T wave or noise.
struct Peak {
    int64_t tick = 0;
    int64_t sample = 0;
    float height = 0;  ///< 1 is a usual QRS complex

    double time_s() const { return seconds_at(sample); }
};

/// A peak with the leads' votes.
struct Candidate : Peak {
    std::array<Vote, most_leads> votes{};
    size_t best_lead = 0;
    size_t second_lead = 0;  ///< the best again, if no other has a say
    float logit = 0;         ///< the weighted mean of the votes
};

}  // namespace tactus::ppd
