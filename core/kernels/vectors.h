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

/// Twice as wide with AVX-512, and otherwise the same. They are used only where the width cannot change a result.
inline constexpr hn::CappedTag<float, 2 * lanes> wide_floats;
inline constexpr size_t wide_width = hn::MaxLanes(wide_floats);
using WideVector = hn::Vec<decltype(wide_floats)>;

template <size_t Count>
using Constant = std::integral_constant<size_t, Count>;

template <typename Tag = decltype(floats)>
HWY_INLINE auto load(const float* from, Tag tag = {}) {
    return hn::LoadU(tag, from);
}

/// For a value that is used more than once, which GCC would otherwise load anew each time.
template <typename Tag = decltype(floats)>
HWY_INLINE auto load_once(const float* from, Tag tag = {}) {
    auto values = load(from, tag);
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
    asm("" : "+v"(values.raw));
#endif
    return values;
}

/// For a sum in a tight loop. GCC would otherwise put off its addition, and run out of registers for the products.
template <typename Sum>
HWY_INLINE void settle([[maybe_unused]] Sum& sum) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
    asm volatile("" : "+v"(sum.raw));
#endif
}

template <typename Values>
HWY_INLINE void store(Values values, float* to) {
    hn::StoreU(values, hn::DFromV<Values>(), to);
}

template <typename Tag = decltype(floats)>
HWY_INLINE auto all(float value, Tag tag = {}) {
    return hn::Set(tag, value);
}

HWY_INLINE float sum_of(Vector values) {
    return hn::GetLane(hn::SumOfLanes(floats, values));
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
