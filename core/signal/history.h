// A sliding buffer of samples.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

namespace tactus {

/// The recent part of an endless signal: contiguous, and indexed by sample number.
class History {
public:
    /// Starts with `silence` zeros before sample 0, so that windows near the start need no special case.
    explicit History(int64_t silence = 0) : first_(-silence), samples_(silence) {}

    int64_t first() const { return first_; }
    int64_t end() const { return end_; }
    float operator[](int64_t index) const { return *from(index); }

    const float* from(int64_t index) const {
        assert(index >= first_ && index <= end());
        return samples_.data() + (index - first_);
    }

    std::span<const float> between(int64_t from_index, int64_t to_index) const {
        assert(to_index <= end());
        return {from(from_index), static_cast<size_t>(to_index - from_index)};
    }

    std::span<float> change(int64_t from_index, int64_t to_index) {
        assert(from_index >= first_ && to_index <= end());
        return std::span(samples_).subspan(from_index - first_, to_index - from_index);
    }

    /// Adds `count` samples for the caller to fill in.
    std::span<float> extend(int64_t count) {
        end_ += count;
        if (end_ - first_ > std::ssize(samples_)) samples_.resize(end_ - first_);
        return std::span(samples_).subspan(end_ - count - first_, count);
    }

    /// Frees samples before `index` once they are twice as many as the rest, which keeps the cost per sample low.
    void forget_before(int64_t index) {
        if (index - first_ <= 2 * (end_ - index) || index > end_) return;
        std::copy(from(index), from(end_), samples_.begin());
        first_ = index;
    }

private:
    int64_t first_;
    int64_t end_ = 0;
    std::vector<float> samples_;  ///< never shrinks, so that extend() has nothing to clear
};

}  // namespace tactus
