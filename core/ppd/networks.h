// The fitted networks that PPD runs.
#pragma once

#include "core/model/network.h"

namespace tactus::ppd {

struct Networks {
    Network shape;    ///< does this look like a QRS complex, on one lead?
    Network context;  ///< is it a beat, given all leads, the patient's templates and the period?
    Network waves;    ///< where are a beat's borders and its slow waves?
    Network classes;  ///< N, S, V, F or Q?
};

}  // namespace tactus::ppd
