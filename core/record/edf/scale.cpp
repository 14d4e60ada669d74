#include "core/record/edf/scale.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus::edf {
namespace {

constexpr int64_t most_tries = 20000;

double as_spelled(double value) {
    return *parse_number(eight_letters(value));
}

/// Going outwards from a count, the one whose value loses least by being spelled.
int64_t best_limit(const Channel& channel, int64_t from, int64_t step, int64_t largest) {
    int64_t best = from;
    double least = INFINITY;
    for (int64_t count = from; std::abs(count) <= largest && std::abs(count - from) < most_tries && least > 1e-9;
         count += step) {
        const double value = channel.to_physical(static_cast<double>(count));
        const double loss = std::abs((as_spelled(value) - value) * channel.counts_per_unit);
        if (loss < least) best = count;
        least = std::min(least, loss);
    }
    return best;
}

/// The values that are no whole counts. An outlier often is none, among others that all are.
class FractionalValues {
public:
    void add(double value) {
        if (values_.size() <= most_kept) values_.push_back(value);
    }

    bool any_in(ValueRange range) const {
        return values_.size() > most_kept ||
               std::ranges::any_of(values_, [&](double value) { return range.contains(value); });
    }

private:
    static constexpr size_t most_kept = 1000;

    std::vector<double> values_;
};

}  // namespace

std::string eight_letters(double value) {
    for (int decimals = 7; decimals >= 0; --decimals) {
        std::string text = fmt::format("{:.{}f}", value, decimals);
        if (text.size() > 8) continue;
        while (decimals > 0 && text.ends_with('0')) text.pop_back();
        if (text.ends_with('.')) text.pop_back();
        return text == "-0" ? "0" : text;
    }
    return fmt::format("{:.1E}", value);
}

Scale choose_scale(Record& record, size_t channel, int bits) {
    Channel own = record.info().channels[channel];
    RangeFinder finder(record.info().samples[channel]);
    FractionalValues fractional;
    double offset = 0;
    for_each_piece(record, channel, [&](int64_t, std::span<const double> values) {
        for (const double value : values) {
            if (std::isnan(value)) continue;
            finder.add(value);
            if (own.to_count(value) != std::round(own.to_count(value))) fractional.add(value);
        }
    });
    const int64_t largest = (int64_t{1} << (bits - 1)) - 1;
    const auto steps = static_cast<double>(2 * largest - 2);
    const ValueRange whole = finder.whole();
    const bool fits_as_it_is =
        !fractional.any_in(whole) && std::abs(own.to_count(whole.highest) - own.to_count(whole.lowest)) <= steps;
    const ValueRange kept = fits_as_it_is ? whole : finder.fitting(steps);
    const bool is_whole = record.info().other_clock(channel) == nullptr && !fractional.any_in(kept);
    auto [lowest, highest] = kept;
    const auto [low, high] = std::minmax({own.to_count(lowest), own.to_count(highest)});
    Scale scale{-largest - 1, largest};
    if (!kept.contains(whole.lowest) || !kept.contains(whole.highest)) scale.outliers = Outliers(kept);
    if (is_whole && high - low <= steps) {
        if (std::max(-low, high) >= static_cast<double>(largest)) offset = std::round((low + high) / 2);
        own.zero_count -= offset;
        scale.lowest_count = best_limit(own, std::llround(low - offset), -1, largest);
        scale.highest_count = best_limit(own, std::llround(high - offset) + 1, 1, largest);
        lowest = own.to_physical(static_cast<double>(scale.lowest_count));
        highest = own.to_physical(static_cast<double>(scale.highest_count));
    } else {
        const double size = std::max(std::abs(lowest), std::abs(highest));
        const double margin = 0.001 * (highest - lowest) + (size >= 1e7 ? 0.1 : 1e-5) * size + 1e-5;
        lowest -= margin;
        highest += margin;
    }
    scale.lowest = eight_letters(lowest);
    scale.highest = eight_letters(highest);
    if (scale.lowest == scale.highest || !(std::abs(highest - lowest) < 1e30))
        throw InputError("{}: the values of '{}' are too small or too large for EDF", record.info().origin,
                         excerpt(own.name));
    scale.stored = own;
    scale.stored.counts_per_unit =
        static_cast<double>(scale.highest_count - scale.lowest_count) / (as_spelled(highest) - as_spelled(lowest));
    scale.stored.zero_count =
        static_cast<double>(scale.lowest_count) - as_spelled(lowest) * scale.stored.counts_per_unit;
    return scale;
}

}  // namespace tactus::edf
