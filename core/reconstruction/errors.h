// The error formulas for rebuilding a sine from few samples.
#pragma once

#include "core/reconstruction/order.h"

/// The worst errors of rebuilding a sine, midway between two samples, in percent of its amplitude (NASA TN D-6296).
/// They are for the polynomial orders; the ideal has none.
namespace tactus {

/// Next to a sample that lies on the baseline.
double baseline_error_percent(Order order, double samples_per_cycle);

/// With the peak midway between two samples.
double peak_error_percent(Order order, double samples_per_cycle);

/// The fewest samples a cycle from which on both errors stay within this, and never under 2.
double fewest_samples_per_cycle(Order order, double error_percent);

/// Half a step, for a converter whose range the sine just fills.
double quantization_error_percent(int bits);

}  // namespace tactus
