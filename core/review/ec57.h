// Compares beats as WFDB's bxb does for ANSI/AAMI EC57.
#pragma once

#include "core/review/comparison.h"

namespace tactus::review {

/// The time that a detector is given to learn the patient, which is not scored.
inline constexpr double learning_period_s = 300;

/// Beats are paired in order of time, escape beats from above the ventricles are S, and a reference beat that the test
/// took for fibrillation is missed. Both are in order of time.
Comparison compare_ec57(std::span<const Annotation> reference, std::span<const Annotation> test);

}  // namespace tactus::review
