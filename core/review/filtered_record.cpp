#include "core/review/filtered_record.h"

#include "core/analysis/analyzer.h"

namespace tactus::review {
namespace {

constexpr double block_s = 120;

/// Six time constants of the slowest high-pass, so that no seam shows between blocks.
constexpr double settling_s = 20;

/// Longer than the filters look ahead.
constexpr double lookahead_s = 2;

/// A page of full disclosure in twelve leads, or 16 MB.
constexpr size_t most_blocks = 48;

}  // namespace

FilteredRecord::FilteredRecord(Record& original, FilterChoice choice) : original_(original), choice_(choice) {
    info_ = original.info();
}

const FilteredRecord::Block& FilteredRecord::block_at(size_t channel, int64_t sample) {
    const double rate_hz = info_.channels[channel].rate_hz;
    const int64_t length = std::llround(block_s * rate_hz);
    const int64_t first = sample - sample % length;
    const auto kept = std::ranges::find_if(
        blocks_, [&](const Block& block) { return block.channel == channel && block.first == first; });
    if (kept != blocks_.end()) {
        blocks_.splice(blocks_.begin(), blocks_, kept);
        return blocks_.front();
    }
    const int64_t before = std::min<int64_t>(first, std::llround(settling_s * rate_hz));
    std::vector<double> raw(before + length + std::llround(lookahead_s * rate_hz));
    original_.read(channel, first - before, raw);
    std::vector<float> values;
    DisplayFilter(choice_, rate_hz).push(raw, values);
    values.resize(before + length, NAN);
    values.erase(values.begin(), values.begin() + before);
    if (blocks_.size() == most_blocks) blocks_.pop_back();
    return blocks_.emplace_front(Block{channel, first, std::move(values)});
}

void FilteredRecord::read_within(size_t channel, int64_t first, std::span<double> out) {
    if (!is_ecg(info_.channels[channel]) || !has_usable_rate(info_.channels[channel]))
        return original_.read(channel, first, out);
    const std::scoped_lock lock(mutex_);
    while (!out.empty()) {
        const Block& block = block_at(channel, first);
        const int64_t count = std::min(std::ssize(out), block.first + std::ssize(block.values) - first);
        std::copy_n(block.values.begin() + (first - block.first), count, out.begin());
        out = out.subspan(count);
        first += count;
    }
}

}  // namespace tactus::review
