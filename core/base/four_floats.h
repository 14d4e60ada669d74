// Four floats as one value, for short loops that are not worth a call to a kernel.
#pragma once

#include <cstring>

namespace tactus {

/// The compiler's own vector type, which every processor's baseline has: SSE2 or NEON.
using FourFloats = float __attribute__((vector_size(4 * sizeof(float))));

inline FourFloats load_four(const float* from) {
    FourFloats values;
    std::memcpy(&values, from, sizeof values);
    return values;
}

inline void store_four(FourFloats values, float* to) {
    std::memcpy(to, &values, sizeof values);
}

inline FourFloats four_of(float value) {
    return FourFloats{value, value, value, value};
}

inline FourFloats lesser(FourFloats one, FourFloats other) {
    return one < other ? one : other;
}

inline FourFloats greater(FourFloats one, FourFloats other) {
    return one > other ? one : other;
}

inline float sum_of_four(FourFloats values) {
    return (values[0] + values[2]) + (values[1] + values[3]);
}

}  // namespace tactus
