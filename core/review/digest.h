// A fast hash of 128 bits, which tells contents apart and shows damage.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace tactus::review {

using Digest = std::array<uint64_t, 2>;

/// XXH3 of all that is added. It is proof against chance, and not against forgery.
class Hasher {
public:
    Hasher();
    ~Hasher();
    Hasher(const Hasher&) = delete;
    Hasher& operator=(const Hasher&) = delete;

    /// It does not matter where a run of bytes is cut.
    void add_bytes(std::span<const std::byte> bytes);

    template <typename... Number>
        requires((std::is_arithmetic_v<Number> || std::is_enum_v<Number>) && ...)
    void add(Number... numbers) {
        (add_bytes(std::as_bytes(std::span(&numbers, 1))), ...);
    }

    /// With its length, so that "ab" and "c" differ from "a" and "bc".
    void add_text(std::string_view text);

    Digest digest() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace tactus::review
