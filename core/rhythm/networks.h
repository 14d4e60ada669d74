// The fitted networks that the rhythm detectors run.
#pragma once

#include "core/model/network.h"

namespace tactus::rhythm {

struct Networks {
    Network segments;   ///< do these seconds of one lead show ventricular fibrillation or tachycardia?
    Network runs;       ///< are these five fast beats ventricular?
    Network intervals;  ///< does this interval, among its neighbours, come from atrial fibrillation?
};

}  // namespace tactus::rhythm
