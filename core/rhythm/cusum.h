// A cumulative-sum change detector, which keeps one odd second from starting or ending an event.
#pragma once

#include <algorithm>

namespace tactus::rhythm {

/// Changes its verdict once the evidence against it has added up, and knows when that began (Page's CUSUM).
class Cusum {
public:
    struct Thresholds {
        float to_start;
        float to_end;
    };

    explicit Cusum(Thresholds thresholds) : thresholds_(thresholds) {}

    /// `evidence` is positive for the rhythm.
    void add(float evidence, double time_s) {
        if (sum_ == 0) change_began_s_ = time_s;
        sum_ = std::max(0.0F, sum_ + (is_on_ ? -evidence : evidence));
        if (sum_ >= (is_on_ ? thresholds_.to_end : thresholds_.to_start)) settle(!is_on_, change_began_s_);
    }

    void end(double time_s) { settle(false, sum_ > 0 && is_on_ ? std::min(change_began_s_, time_s) : time_s); }

    bool is_on() const { return is_on_; }
    double since_s() const { return since_s_; }

private:
    void settle(bool is_on, double since_s) {
        is_on_ = is_on;
        since_s_ = since_s;
        sum_ = 0;
    }

    Thresholds thresholds_;
    bool is_on_ = false;
    float sum_ = 0;
    double change_began_s_ = 0;
    double since_s_ = 0;
};

}  // namespace tactus::rhythm
