// The fitted networks that PPD runs.
#pragma once

#include "core/ppd/classes/class_networks.h"

namespace tactus::ppd {

struct Networks {
    Network shape;                 ///< does this look like a QRS complex, on one lead?
    Network context;               ///< is it a beat, given all leads, the patient's templates and the period?
    Network waves;                 ///< where are a beat's borders and its slow waves?
    ClassNetworks live_classes;    ///< N, S, V, F or Q, and is it in atrial fibrillation, by the beats so far?
    ClassNetworks record_classes;  ///< the same, by all beats of a record
};

}  // namespace tactus::ppd
