// Cuts a stream into frames of one size that carry an 8-bit counter and no checksum.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "device/protocol/protocol.h"

namespace tactus {

struct FrameLayout {
    size_t size;
    size_t counter_at;

    /// Whether the fixed bytes of a frame are right.
    bool (*fits)(std::string_view frame);

    /// For a Signature: whether what was heard ends in several frames in a row.
    std::optional<Signature::Match> recognize(std::string_view heard) const;
};

/// A frame whose counter is not the expected one waits for the next, since the counter itself may be damaged.
class CountedFrames {
public:
    using Take = std::function<void(std::string_view frame, int64_t lost_before)>;

    explicit CountedFrames(FrameLayout layout) : layout_(layout) {}

    /// Returns how many bytes were passed over since the last frame that was taken.
    size_t add(std::string_view bytes, const Take& take);

    /// Gives a first frame that nothing has followed. The next counter follows from nothing.
    void interrupt(const Take& take);

    size_t held_bytes() const { return bytes_.size(); }

private:
    std::optional<uint8_t> believed_counter(std::string_view frame, std::string_view next) const;

    FrameLayout layout_;
    std::string bytes_;
    std::optional<uint8_t> expected_;
    size_t skipped_bytes_ = 0;
};

}  // namespace tactus
