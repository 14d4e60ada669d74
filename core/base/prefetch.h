// Asks for memory ahead of its use.
#pragma once

#include <cstddef>

namespace tactus {

/// For a pass over more objects than the cache holds, which lie apart on the heap.
template <typename T>
void prefetch(const T& object) {
    constexpr size_t cache_line = 64;
    const auto* bytes = reinterpret_cast<const char*>(&object);
    for (size_t i = 0; i < sizeof(T); i += cache_line) __builtin_prefetch(bytes + i);
    __builtin_prefetch(bytes + sizeof(T) - 1);
}

}  // namespace tactus
