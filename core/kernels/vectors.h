// The Highway types and helpers that the kernels share.
// Included once for each instruction set, which is why its guard flips.
#if defined(TACTUS_KERNELS_VECTORS) == defined(HWY_TARGET_TOGGLE)
#ifdef TACTUS_KERNELS_VECTORS
#undef TACTUS_KERNELS_VECTORS
#else
#define TACTUS_KERNELS_VECTORS
#endif

#include <hwy/highway.h>

#include <type_traits>

#include "core/kernels/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<float, lanes> floats;
inline constexpr size_t width = hn::MaxLanes(floats);
using Vector = hn::Vec<decltype(floats)>;

template <size_t Count>
using Constant = std::integral_constant<size_t, Count>;

HWY_INLINE Vector load(const float* from) {
    return hn::LoadU(floats, from);
}

/// For a value that is used more than once, which GCC would otherwise load anew each time.
HWY_INLINE Vector load_once(const float* from) {
    Vector values = load(from);
#if HWY_TARGET == HWY_AVX2
    asm("" : "+x"(values.raw));
#endif
    return values;
}

/// For a sum in a tight loop. GCC would otherwise put off its addition, and run out of registers for the products.
template <typename Sum>
HWY_INLINE void settle([[maybe_unused]] Sum& sum) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
    asm volatile("" : "+x"(sum.raw));
#endif
}

HWY_INLINE void store(Vector values, float* to) {
    hn::StoreU(values, floats, to);
}

HWY_INLINE Vector all(float value) {
    return hn::Set(floats, value);
}

HWY_INLINE float sum_of(Vector values) {
    return hn::GetLane(hn::SumOfLanes(floats, values));
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
