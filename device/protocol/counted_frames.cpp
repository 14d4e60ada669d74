#include "device/protocol/counted_frames.h"

#include <utility>

namespace tactus {
namespace {

constexpr int64_t counter_range = 256;

uint8_t after(uint8_t counter) {
    return static_cast<uint8_t>(counter + 1);
}

}  // namespace

std::optional<Signature::Match> FrameLayout::recognize(std::string_view heard) const {
    constexpr size_t fewest_frames = 4;
    for (size_t tail = 0; tail < size && tail + fewest_frames * size <= heard.size(); ++tail) {
        size_t start = heard.size() - tail;
        for (std::optional<char> counter; start >= size && fits(heard.substr(start - size, size)); start -= size) {
            const char own = heard[start - size + counter_at];
            if (counter && static_cast<uint8_t>(*counter - own) != 1) break;
            counter = own;
        }
        if (heard.size() - tail - start >= fewest_frames * size) return Signature::Match{heard.size() - start};
    }
    return std::nullopt;
}

size_t CountedFrames::add(std::string_view bytes, const Take& take) {
    const size_t size = layout_.size;
    size_t newly_skipped = 0;
    bytes_ += bytes;
    std::string_view rest = bytes_;
    while (rest.size() >= size) {
        const std::string_view frame = rest.substr(0, size);
        std::optional<uint8_t> counter;
        if (layout_.fits(frame)) {
            const bool is_expected = expected_ == static_cast<uint8_t>(frame[layout_.counter_at]);
            if (!is_expected && rest.size() < 2 * size) break;
            counter = is_expected ? expected_ : believed_counter(frame, rest.substr(size, size));
        }
        if (!counter) {
            rest.remove_prefix(1);
            ++skipped_bytes_;
            ++newly_skipped;
            continue;
        }

        // The counter gives the loss modulo 256; the bytes passed over say how many turns at least.
        int64_t lost = static_cast<uint8_t>(*counter - expected_.value_or(*counter));
        while (expected_ && lost + counter_range / 2 < static_cast<int64_t>(skipped_bytes_ / size))
            lost += counter_range;
        expected_ = after(*counter);
        skipped_bytes_ = newly_skipped = 0;
        rest.remove_prefix(size);
        take(frame, lost);
    }
    bytes_.erase(0, bytes_.size() - rest.size());
    return newly_skipped;
}

std::optional<uint8_t> CountedFrames::believed_counter(std::string_view frame, std::string_view next) const {
    if (!layout_.fits(next)) return std::nullopt;
    const auto own = static_cast<uint8_t>(frame[layout_.counter_at]);
    const auto following = static_cast<uint8_t>(next[layout_.counter_at]);
    if (following == after(own)) return own;
    return expected_ && following == after(*expected_) ? expected_ : std::nullopt;
}

void CountedFrames::interrupt(const Take& take) {
    const std::string rest = std::exchange(bytes_, {});
    if (!expected_ && skipped_bytes_ == 0 && rest.size() == layout_.size && layout_.fits(rest)) take(rest, 0);
    expected_.reset();
    skipped_bytes_ = 0;
}

}  // namespace tactus
