#include "core/sync/rate_meter.h"

namespace tactus {
namespace {

/// What a port had stored before it was opened comes within this time, and says nothing of the pace.
constexpr double backlog_s = 0.05;

/// Reads this close together are one burst, of which only the last is on time.
constexpr double burst_s = 0.008;

}  // namespace

void RateMeter::add(double time_s, int64_t samples_so_far) {
    if (!run_began_s_) run_began_s_ = time_s;
    if (time_s - *run_began_s_ < backlog_s) return;
    if (!burst_ || time_s - burst_began_s_ >= burst_s) {
        if (burst_) fit(*burst_);
        burst_began_s_ = time_s;
    }
    burst_ = {time_s, static_cast<double>(samples_so_far)};
}

void RateMeter::fit(Arrival arrival) {
    if (++run_.points == 1) run_.first_s = arrival.time_s;
    run_.last_s = arrival.time_s;
    const double from_mean_s = arrival.time_s - run_.mean_s;
    run_.mean_s += from_mean_s / run_.points;
    run_.mean_samples += (arrival.samples - run_.mean_samples) / run_.points;
    time_by_time_ += from_mean_s * (arrival.time_s - run_.mean_s);
    time_by_samples_ += from_mean_s * (arrival.samples - run_.mean_samples);
}

void RateMeter::interrupt() {
    if (burst_) fit(*burst_);
    earlier_s_ = evidence_s();
    run_ = {};
    burst_.reset();
    run_began_s_.reset();
}

std::optional<double> RateMeter::rate_hz() const {
    if (time_by_time_ <= 0 || time_by_samples_ <= 0) return std::nullopt;
    return time_by_samples_ / time_by_time_;
}

}  // namespace tactus
