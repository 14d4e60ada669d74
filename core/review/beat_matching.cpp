#include "core/review/beat_matching.h"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

void count_pair(BeatScore& score, char is, char said) {
    ++score.beats.hits;
    if (is == said) {
        ++score.classes[is].hits;
    } else if (is == 'Q' || (is == 'F' && said == 'V')) {
        --score.classes[said].found;  // EC57 counts these neither way
    }
}

}  // namespace

std::vector<TimeMatch> match_times(std::span<const double> truth_s, std::span<const double> found_s) {
    std::vector<TimeMatch> near;
    for (size_t truth = 0; truth < truth_s.size(); ++truth) {
        size_t found = std::ranges::lower_bound(found_s, truth_s[truth] - match_window_s) - found_s.begin();
        for (; found < found_s.size() && found_s[found] <= truth_s[truth] + match_window_s; ++found) {
            near.push_back({truth, found});
        }
    }
    std::ranges::stable_sort(near, {},
                             [&](TimeMatch pair) { return std::abs(found_s[pair.found] - truth_s[pair.truth]); });
    std::vector<bool> truth_taken(truth_s.size());
    std::vector<bool> found_taken(found_s.size());
    std::vector<TimeMatch> pairs;
    for (const TimeMatch pair : near) {
        if (truth_taken[pair.truth] || found_taken[pair.found]) continue;
        truth_taken[pair.truth] = found_taken[pair.found] = true;
        pairs.push_back(pair);
    }
    return pairs;
}

void BeatScore::add(std::optional<char> is, std::optional<char> said) {
    if (is) {
        ++beats.truth;
        ++classes[*is].truth;
    }
    if (said) {
        ++beats.found;
        ++classes[*said].found;
    }
    if (is && said) count_pair(*this, *is, *said);
}

std::vector<TimeMatch> BeatScore::add(const LabelledTimes& expected, const LabelledTimes& given) {
    beats.truth += std::ssize(expected.labels);
    beats.found += std::ssize(given.labels);
    for (const char label : expected.labels) ++classes[label].truth;
    for (const char label : given.labels) ++classes[label].found;
    std::vector<TimeMatch> pairs = match_times(expected.times_s, given.times_s);
    for (const TimeMatch pair : pairs) count_pair(*this, expected.labels[pair.truth], given.labels[pair.found]);
    return pairs;
}

}  // namespace tactus
