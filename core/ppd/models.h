#pragma once

#include <filesystem>
#include <string_view>

#include "core/learning/network.h"

namespace tactus {

/// Everything in PPD that is fitted. `tactus-cli fit` rebuilds it.
struct Models {
    Network shape;      ///< does this look like a QRS complex, on one lead?
    Network context;    ///< is it a beat, given all leads, the patient's shapes and the period?
    Network waves;      ///< where are a beat's borders and its slow waves?
    Network classes;    ///< N, S, V, F or Q?
    Network stretches;  ///< do these seconds of one lead show ventricular fibrillation or tachycardia?
    Network runs;       ///< are these five fast beats ventricular?
    Network atria;      ///< are these beats those of atrial fibrillation?

    static const Models& built_in();
    static Models load(const std::filesystem::path& folder);
    void save(const std::filesystem::path& folder) const;
};

/// The text of resources/weights/NAME.txt.
std::string_view embedded_weights(std::string_view name);

}  // namespace tactus
