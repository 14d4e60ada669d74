#include "core/sync/rate_watch.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace tactus {
namespace {

constexpr double slot_s = 0.5;

/// A step in the arrivals sways the median of a span only while it lies in the middle two fifths. It never does so in
/// both of these at once.
constexpr double long_span_s = 10;
constexpr double short_span_s = 3;

constexpr double suspecting_span_s = 1.2;

/// How late the promptest arrival of a slot may still be. It widens the tolerance while there is little to go by.
constexpr double jitter_s = 0.3;
constexpr double least_evidence_s = 2.4;
constexpr double full_evidence_s = 6;

/// The two spans differ by more only while the long one still holds an earlier rate.
constexpr double settled = 0.02;

}  // namespace

void RateWatch::add(double time_s, int64_t samples_so_far, double stated_hz) {
    const Arrival arrival{time_s, static_cast<double>(samples_so_far)};
    if (candidate_ && time_s - slot_began_s_ >= slot_s) {
        promptest_.push_back(*candidate_);
        candidate_.reset();
        while (promptest_.back().time_s - promptest_.front().time_s > long_span_s) promptest_.pop_front();
        judge(stated_hz);
    }
    const auto lateness_s = [&](const Arrival& one) { return one.time_s - one.samples / stated_hz; };
    if (!candidate_) slot_began_s_ = time_s;
    if (!candidate_ || lateness_s(arrival) <= lateness_s(*candidate_)) candidate_ = arrival;
}

void RateWatch::interrupt() {
    promptest_.clear();
    candidate_.reset();
    suspected_hz_.reset();
}

void RateWatch::judge(double stated_hz) {
    const double evidence_s = promptest_.back().time_s - promptest_.front().time_s;
    if (evidence_s < slot_s) return;
    const auto error_of = [&](double hz) { return hz / stated_hz - 1; };
    const double latest_hz = rate_of_last(suspecting_span_s);
    const bool is_suspect = std::abs(error_of(latest_hz)) > jitter_s / suspecting_span_s;
    suspected_hz_ = is_suspect ? std::optional(latest_hz) : std::nullopt;
    if (evidence_s < least_evidence_s) return;

    const double short_hz = rate_of_last(short_span_s);
    const double long_hz = rate_of_last(long_span_s);
    const double allowed = tolerance + (evidence_s < full_evidence_s && !wrong_hz_ ? jitter_s / evidence_s : 0);
    const bool is_wrong =
        std::abs(error_of(long_hz)) > allowed &&
        (wrong_hz_ || (std::abs(error_of(short_hz)) > allowed && error_of(short_hz) * error_of(long_hz) > 0));
    wrong_hz_ =
        is_wrong ? std::optional(std::abs(short_hz / long_hz - 1) > settled ? short_hz : long_hz) : std::nullopt;
}

/// The median slope between any two arrivals (Theil and Sen). It takes at least the last two.
double RateWatch::rate_of_last(double span_s) const {
    auto first = promptest_.end() - 2;
    while (first != promptest_.begin() && promptest_.back().time_s - (first - 1)->time_s <= span_s) --first;
    std::vector<double> slopes;
    for (auto from = first; from != promptest_.end(); ++from) {
        for (auto to = from + 1; to != promptest_.end(); ++to)
            slopes.push_back((to->samples - from->samples) / (to->time_s - from->time_s));
    }
    const auto middle = slopes.begin() + std::ssize(slopes) / 2;
    std::ranges::nth_element(slopes, middle);
    return *middle;
}

}  // namespace tactus
