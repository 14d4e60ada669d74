#pragma once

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
    int64_t end() const { return first_ + std::ssize(samples_); }
    float operator[](int64_t index) const { return *from(index); }

    const float* from(int64_t index) const {
        assert(index >= first_ && index <= end());
        return samples_.data() + (index - first_);
    }

    std::span<const float> between(int64_t from_index, int64_t to_index) const {
        assert(to_index <= end());
        return {from(from_index), static_cast<size_t>(to_index - from_index)};
    }

    /// Adds `count` samples for the caller to fill in.
    std::span<float> extend(int64_t count) {
        samples_.resize(samples_.size() + count);
        return std::span(samples_).last(count);
    }

    /// Frees samples before `index` once they outnumber the rest, which keeps the cost per sample constant.
    void forget_before(int64_t index) {
        if (index - first_ <= end() - index || index > end()) return;
        samples_.erase(samples_.begin(), samples_.begin() + (index - first_));
        first_ = index;
    }

private:
    int64_t first_;
    std::vector<float> samples_;
};

}  // namespace tactus
