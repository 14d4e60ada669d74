#include "device/emulation/played_signal.h"

#include "core/base/statistics.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr double scaled_on_s = 10;
constexpr double remembered_s = 30;
constexpr double step_s = 0.5;

}  // namespace

PlayedSignal::PlayedSignal(const SourceSpec& source, std::string_view lead, bool one_lead_matters, double clock_speed)
    : player_(source.protocol().make_driver(source)), clock_speed_(clock_speed) {
    player_->advance(*this);
    if (lead.empty()) {
        for (size_t i = 0; i < streams_[0].size(); ++i) {
            const bool goes_first = one_lead_matters && lowercase(streams_[0][i].name) == "ii";
            chosen_.insert(goes_first ? chosen_.begin() : chosen_.end(), i);
        }
    } else {
        std::vector<Channel> all;
        for (const auto& stream : streams_) all.insert(all.end(), stream.begin(), stream.end());
        size_t index = choose_leads(all, lead, source.address())[0];
        while (index >= streams_[stream_].size()) index -= streams_[stream_++].size();
        chosen_ = {index};
    }
    for (const size_t i : chosen_) channels_.push_back(streams_[stream_][i]);

    play_until(std::llround(scaled_on_s * channels_[0].rate_hz));
    for (size_t channel = 0; channel < channels_.size(); ++channel) {
        std::vector<double> values;
        for (const auto& frame : frames_) {
            if (!std::isnan(frame[channel])) values.push_back(frame[channel]);
        }
        if (values.empty()) values = {0};
        centres_.push_back(median(values));
        const double reach =
            std::max(std::ranges::max(values) - centres_.back(), centres_.back() - std::ranges::min(values));
        reaches_.push_back(reach > 0 ? reach : 1);
    }
}

double PlayedSignal::place_of(double time_s) const {
    const double place = time_s / clock_speed_ * channels_[0].rate_hz;
    return std::abs(place - std::round(place)) < 1e-4 ? std::round(place) : place;
}

void PlayedSignal::play_until(int64_t sample) {
    while (end() <= sample && player_->report().condition != DeviceReport::Condition::ended) {
        played_s_ += step_s;
        player_->advance(*this);
    }
    for (; static_cast<double>(sample - first_) > remembered_s * channels_[0].rate_hz + 2 && !frames_.empty();
         ++first_) {
        frames_.pop_front();
    }
}

bool PlayedSignal::has_ended_by(double time_s) {
    const auto sample = static_cast<int64_t>(std::ceil(place_of(time_s)));
    play_until(sample);
    return sample >= end();
}

double PlayedSignal::at(size_t channel, double time_s) {
    const double place = place_of(time_s);
    const auto before = static_cast<int64_t>(std::floor(place));
    const auto after = static_cast<int64_t>(std::ceil(place));
    play_until(after);
    if (before < first_ || after >= end()) return missing_sample;
    const double earlier = frames_[before - first_][channel];
    return earlier + (place - std::floor(place)) * (frames_[after - first_][channel] - earlier);
}

double PlayedSignal::normalized(size_t channel, double time_s) {
    return (at(channel, time_s) - centres_[channel]) / reaches_[channel];
}

Motion PlayedSignal::motion(double time_s) {
    Motion motion = chest_motion(time_s / clock_speed_);
    if (turns_)
        motion.rotation_deg_per_s[0] += wrist_turn(std::fmod(turns_->second + time_s / clock_speed_, turns_->first));
    return motion;
}

size_t PlayedSignal::open_stream(std::vector<Channel> channels, int64_t /*capture_samples*/) {
    streams_.push_back(std::move(channels));
    return streams_.size() - 1;
}

void PlayedSignal::add(size_t stream, std::span<const double> frame) {
    if (stream != stream_) return;
    std::vector<double>& kept = frames_.emplace_back();
    for (size_t i = 0; i < chosen_.size(); ++i) kept.push_back(channels_[i].to_physical(frame[chosen_[i]]));
}

void PlayedSignal::add_missing(size_t stream, int64_t count, std::string_view /*cause*/) {
    if (stream == stream_) frames_.insert(frames_.end(), count, std::vector(chosen_.size(), missing_sample));
}

}  // namespace tactus
