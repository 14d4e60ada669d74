#include "core/variability/nonlinear.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr double tolerance_in_deviations = 0.2;

/// All pairs of a day's patterns would take minutes, so patterns are compared within blocks of at most this many.
constexpr size_t longest_block = 5000;

/// A larger step is no anchor, since it may be an artefact.
constexpr double largest_anchor_step = 0.05;

struct Matches {
    double of_two = 0;
    double of_three = 0;
};

void count_matches(std::span<const double> values, double tolerance, Matches& matches) {
    std::vector<std::array<double, 3>> patterns;
    for (size_t i = 0; i + 2 < values.size(); ++i) patterns.push_back({values[i], values[i + 1], values[i + 2]});
    std::ranges::sort(patterns, {}, [](const std::array<double, 3>& pattern) { return pattern[0]; });
    int64_t of_two = 0;
    int64_t of_three = 0;
    for (auto one = patterns.begin(); one != patterns.end(); ++one) {
        for (auto other = one + 1; other != patterns.end() && (*other)[0] - (*one)[0] <= tolerance; ++other) {
            const int64_t second = std::abs((*other)[1] - (*one)[1]) <= tolerance ? 1 : 0;
            of_two += second;
            of_three += std::abs((*other)[2] - (*one)[2]) <= tolerance ? second : 0;
        }
    }
    matches.of_two += static_cast<double>(of_two);
    matches.of_three += static_cast<double>(of_three);
}

double squares_about_line(std::span<const double> box) {
    const auto count = static_cast<double>(box.size());
    const double centre = mean(box);
    double squares = 0;
    double moment = 0;
    for (size_t i = 0; i < box.size(); ++i) {
        squares += (box[i] - centre) * (box[i] - centre);
        moment += (box[i] - centre) * (static_cast<double>(i) - (count - 1) / 2);
    }
    return std::max(squares - moment * moment * 12 / (count * (count * count - 1)), 0.0);
}

}  // namespace

std::optional<double> sample_entropy(std::span<const double> values) {
    const double tolerance = tolerance_in_deviations * standard_deviation(values);
    const size_t blocks = (values.size() + longest_block - 1) / longest_block;
    Matches matches;
    for (size_t block = 0; block < blocks; ++block) {
        const size_t first = block * values.size() / blocks;
        count_matches(values.subspan(first, (block + 1) * values.size() / blocks - first), tolerance, matches);
    }
    return matches.of_three > 0 ? std::optional(std::log(matches.of_two / matches.of_three)) : std::nullopt;
}

Fluctuations fluctuations_of(std::span<const double> values, size_t longest_box) {
    std::vector<double> summed;
    for (const double centre = mean(values); const double value : values)
        summed.push_back((summed.empty() ? 0 : summed.back()) + value - centre);
    Fluctuations fluctuations;
    for (size_t length = Fluctuations::shortest; length <= std::min(longest_box, summed.size()); ++length) {
        const size_t boxes = summed.size() / length;
        double squares = 0;
        for (size_t box = 0; box < boxes; ++box)
            squares += squares_about_line(std::span(summed).subspan(box * length, length));
        fluctuations.ms.push_back(std::sqrt(squares / static_cast<double>(boxes * length)));
    }
    return fluctuations;
}

std::optional<Fluctuations::Line> Fluctuations::line(size_t from, size_t to) const {
    constexpr double no_fluctuation_ms = 1e-3;
    if (to >= shortest + ms.size()) return std::nullopt;
    std::vector<double> lengths, sizes;
    for (size_t length = from; length <= to; ++length) {
        if (ms[length - shortest] < no_fluctuation_ms) return std::nullopt;
        lengths.push_back(std::log(static_cast<double>(length)));
        sizes.push_back(std::log(ms[length - shortest]));
    }
    const double centre = mean(lengths);
    double products = 0;
    double squares = 0;
    for (size_t i = 0; i < lengths.size(); ++i) {
        products += (lengths[i] - centre) * sizes[i];
        squares += (lengths[i] - centre) * (lengths[i] - centre);
    }
    return Line{products / squares, mean(sizes) - centre * products / squares};
}

std::optional<double> deceleration_capacity_ms(std::span<const NormalInterval> intervals) {
    std::vector<double> capacities_ms;
    for (size_t i = 2; i + 1 < intervals.size(); ++i) {
        const std::span<const NormalInterval> four = intervals.subspan(i - 2, 4);
        const double step = static_cast<double>(four[2].ms) - four[1].ms;
        if (step <= 0 || step > largest_anchor_step * four[1].ms ||
            std::ranges::any_of(four, &NormalInterval::is_estimated) ||
            !std::ranges::all_of(four.last(3), &NormalInterval::follows_one))
            continue;
        capacities_ms.push_back((step + four[3].ms - four[0].ms) / 4);
    }
    return capacities_ms.empty() ? std::nullopt : std::optional(mean(capacities_ms));
}

}  // namespace tactus
