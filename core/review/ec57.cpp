#include "core/review/ec57.h"

#include <algorithm>

namespace tactus::review {
namespace {

/// A beat exactly at the window's edge is within it, whatever the rounding of its time.
constexpr double window_s = match_window_s + 1e-6;

/// Stands for a beat before the first and after the last.
constexpr double far_s = 1e12;

/// One side's beats, read one by one.
class Cursor {
public:
    explicit Cursor(std::span<const Annotation> annotations) : fibrillation(marked_fibrillation(annotations)) {
        for (const Annotation& a : annotations) {
            if (!a.beat_class() || any_contains(fibrillation, a.time_s)) continue;
            beats_.add(a.time_s, a.symbol == 'e' || a.symbol == 'j' || a.symbol == 'n' ? 'S' : *a.beat_class());
        }
        at = std::ranges::lower_bound(beats_.times_s, learning_period_s) - beats_.times_s.begin();
    }

    bool has_ended() const { return at >= std::ssize(beats_.labels); }
    char label() const { return beats_.labels[at]; }
    double time_s(int64_t ahead = 0) const {
        const int64_t index = at + ahead;
        return index < 0 ? -far_s : index < std::ssize(beats_.times_s) ? beats_.times_s[index] : far_s;
    }

    std::vector<TimeSpan> fibrillation;
    int64_t at = 0;

private:
    LabelledTimes beats_;
};

/// The earlier beat pairs with the later one unless its own successor is nearer to that, and has no better partner.
bool pairs_with(const Cursor& earlier, const Cursor& later) {
    const double apart_s = later.time_s() - earlier.time_s();
    const double successor_apart_s = std::abs(later.time_s() - earlier.time_s(1));
    return apart_s <= window_s &&
           (apart_s < successor_apart_s || std::abs(later.time_s(1) - earlier.time_s(1)) < successor_apart_s);
}

}  // namespace

Comparison compare_ec57(std::span<const Annotation> reference, std::span<const Annotation> test) {
    Cursor truth(reference);
    Cursor found(test);

    // A pair may straddle the end of learning. It counts if its reference beat is past that.
    const double lead_s = truth.time_s() - found.time_s(-1);
    if (lead_s <= window_s && lead_s < std::abs(truth.time_s() - found.time_s())) {
        --found.at;
    } else if (found.time_s() - learning_period_s <= window_s &&
               std::abs(truth.time_s() - found.time_s(1)) < std::abs(truth.time_s() - found.time_s())) {
        ++found.at;
    }

    Comparison comparison;
    while (!truth.has_ended() || !found.has_ended()) {
        const bool test_is_first = found.time_s() < truth.time_s();
        if (test_is_first ? pairs_with(found, truth) : pairs_with(truth, found)) {
            comparison.add({truth.time_s(), truth.label(), found.label()});
            ++truth.at;
            ++found.at;
        } else if (test_is_first) {
            if (!any_contains(truth.fibrillation, found.time_s()))
                comparison.add({found.time_s(), std::nullopt, found.label()});
            ++found.at;
        } else {
            comparison.add({truth.time_s(), truth.label(), std::nullopt});
            ++truth.at;
        }
    }
    return comparison;
}

}  // namespace tactus::review
