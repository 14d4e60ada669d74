#include "device/acquisition/calibration_run.h"

#include "core/base/input_error.h"
#include "core/calibration/calibration.h"
#include "core/sync/timeline.h"

namespace tactus {
namespace {

/// A tick is placed to about half a sample, and the result should be good to 0.1%.
constexpr size_t fewest_samples_for_rate = 700;

}  // namespace

void CalibrationRun::add(const Delivery& delivery) {
    const std::scoped_lock lock(mutex_);
    const Block& block = delivery.block;
    if (!stream_) {
        try {
            channel_ = choose_leads(delivery.stream->channels, lead_, source_.address())[0];
            stream_ = delivery.stream;
        } catch (const InputError& error) {
            wrong_lead_ = error.what();
        }
    }
    if (delivery.stream != stream_ || has_capture_) return;
    rate_hz_ = delivery.claimed_rate_hz;
    if (static_cast<double>(counts_.size()) > longest_s * rate_hz_) return;

    // A capture that was under way is of no use.
    const int64_t capture = stream_->capture_samples;
    in_step_ = in_step_ || capture == 0 || block.first_sample % Timeline::capture_spacing(capture) == 0;
    if (!in_step_) return;
    if (!block.is_gap()) {
        counts_.insert(counts_.end(), block.counts[channel_].begin(), block.counts[channel_].end());
    } else if (block.gap_cause == lost_packet_cause && static_cast<double>(block.length) < rate_hz_) {
        counts_.insert(counts_.end(), block.length, missing_sample);
    } else if (block.length > 1 || capture > 0) {
        // The length of any other gap is known only by the host's clock.
        counts_.clear();
    } else {
        counts_.push_back(missing_sample);
    }
    has_capture_ = block.ends_capture;
}

double CalibrationRun::gathered_s() const {
    const std::scoped_lock lock(mutex_);
    return counts_.empty() ? 0 : static_cast<double>(counts_.size()) / rate_hz_;
}

bool CalibrationRun::has(double seconds) const {
    const double so_far_s = gathered_s();
    const std::scoped_lock lock(mutex_);
    return has_capture_ || so_far_s >= seconds;
}

void CalibrationRun::require_samples() const {
    if (!stream_ && !wrong_lead_.empty()) throw InputError("{}", wrong_lead_);
    if (counts_.empty()) throw InputError("{}: no samples came", source_.address());
}

SourceSpec CalibrationRun::with_true_rate(double period_s) const {
    const std::scoped_lock lock(mutex_);
    require_samples();
    if (counts_.size() < fewest_samples_for_rate) {
        throw InputError(
            "{}: {} samples are too few to find the rate; {}", source_.address(), counts_.size(),
            has_capture_ ? "calibrate with a full capture, which holds for this mode too" : "measure for longer");
    }
    const std::optional<double> true_hz = rate_from_period(counts_, rate_hz_, period_s);
    if (!true_hz) {
        throw InputError(
            "{}: nothing in the signal repeats clearly every {} s; bring the clock closer, or check its period",
            source_.address(), period_s);
    }
    SourceSpec calibrated = source_;
    if (stream_->rate_is_measured && source_.has_setting("rate")) {
        calibrated.set("rate", fmt::format("{:.7g}", *true_hz));
        calibrated.set("fast", "0");
    } else if (stream_->rate_is_measured) {
        throw InputError("{}: this stream is timed by arrival, and needs no calibration of its rate",
                         source_.address());
    } else {
        calibrated.set("fast", fmt::format("{:.4f}", (100 + *source_.number("fast")) * *true_hz / rate_hz_ - 100));
    }
    return calibrated;
}

double CalibrationRun::rate_of(const SourceSpec& calibrated) const {
    const std::scoped_lock lock(mutex_);
    if (stream_->rate_is_measured) return *calibrated.number("rate");
    return rate_hz_ * (100 + *calibrated.number("fast")) / (100 + *source_.number("fast"));
}

SourceSpec CalibrationRun::with_gain(double pulse_mv) const {
    const std::scoped_lock lock(mutex_);
    require_samples();
    const std::optional<PulseLevels> pulse = measure_pulse(counts_, rate_hz_);
    if (!pulse) throw InputError("{}: the signal shows no square pulse of one height", source_.address());
    SourceSpec calibrated = source_;
    calibrated.set("counts_per_mv", fmt::format("{:.6g}", pulse->step / pulse_mv));
    calibrated.set("zero", fmt::format("{:.7g}", pulse->rest));
    return calibrated;
}

}  // namespace tactus
