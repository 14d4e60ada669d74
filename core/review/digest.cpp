#include "core/review/digest.h"

// As a header alone, so that nothing more has to be linked or installed.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace tactus::review {

struct Hasher::State {
    XXH3_state_t xxh3;
};

Hasher::Hasher() : state_(std::make_unique<State>()) {
    XXH3_128bits_reset(&state_->xxh3);
}

Hasher::~Hasher() = default;

void Hasher::add_bytes(std::span<const std::byte> bytes) {
    XXH3_128bits_update(&state_->xxh3, bytes.data(), bytes.size());
}

void Hasher::add_text(std::string_view text) {
    add(text.size());
    add_bytes(std::as_bytes(std::span(text)));
}

Digest Hasher::digest() const {
    const XXH128_hash_t hash = XXH3_128bits_digest(&state_->xxh3);
    return {hash.high64, hash.low64};
}

}  // namespace tactus::review
