#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

using namespace ppd;

namespace {

constexpr double qrs_reach_s = 0.08;

}  // namespace

float LeadView::size_at(double time_s) const {
    return peak_to_peak(smooth({time_s - qrs_reach_s, time_s + qrs_reach_s}));
}

bool LeadView::is_beat_sized(float size) const {
    const std::optional<float> usual = usual_size();
    if (!millivolts_) return size > 0.15F * usual.value_or(0);
    const double size_mv = size * *millivolts_;
    return size_mv >= 0.3 || (size_mv >= 0.15 && size >= 0.25F * usual.value_or(0)) ||
           (usual && size_mv >= 0.07 && size >= 0.5F * *usual);
}

float LeadView::steepness(TimeSpan span) const {
    const int64_t first = ticks_in(span.start_s);
    return std::ranges::max(signal.envelope().between(first, std::max(ticks_in(span.end_s), first + 1)));
}

float LeadView::least_size(double millivolts, float share) const {
    return millivolts_ ? static_cast<float>(millivolts / *millivolts_) : share * usual_size().value_or(0);
}

std::optional<float> LeadView::likeness_at(int64_t sample) const {
    if (!usual_) return std::nullopt;
    return usual_->compare(Snippet(signal.smooth(), sample)).correlation;
}

float LeadView::resemblance(double one_s, double other_s) const {
    Shape one;
    one.absorb(Snippet(signal.smooth(), samples_in(one_s)), 0);
    return one.compare(Snippet(signal.smooth(), samples_in(other_s))).correlation;
}

bool LeadView::has_mostly_signal(TimeSpan span) const {
    double missing_s = 0;
    for (auto gap = signal.gap_after(span.start_s); gap && gap->start_s < span.end_s;
         gap = signal.gap_after(gap->end_s))
        missing_s += std::min(gap->end_s, span.end_s) - std::max(gap->start_s, span.start_s);
    return !is_off && span.start_s >= 0 && missing_s < 0.25 * (span.end_s - span.start_s);
}

void LeadView::learn_size(double time_s) {
    sizes_.add(size_at(time_s));
    steepnesses_.add(steepness({time_s - qrs_reach_s, time_s + qrs_reach_s}));
}

void LeadView::learn_shape(double time_s) {
    shapes_.add(signal.smooth(), samples_in(time_s));
    const auto& best =
        *std::ranges::max_element(shapes_.groups(), {}, [](const auto& group) { return group->support; });
    usual_ = best->count() >= 3 ? best.get() : nullptr;
}

void LeadView::forget_sizes() {
    sizes_.clear();
    steepnesses_.clear();
}

}  // namespace tactus::rhythm
