// A vector of floats that starts on a cache line.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace tactus {

template <typename T>
struct CacheLineAllocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    CacheLineAllocator() = default;
    template <typename Other>
    explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

    T* allocate(size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), alignment)); }
    void deallocate(T* values, size_t /*count*/) { ::operator delete(values, alignment); }
    bool operator==(const CacheLineAllocator&) const = default;
};

/// For a kernel's weights: a load that straddles two cache lines costs two.
using AlignedFloats = std::vector<float, CacheLineAllocator<float>>;

}  // namespace tactus
