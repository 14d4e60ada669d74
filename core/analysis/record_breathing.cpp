#include "core/analysis/record_breathing.h"

#include "core/breathing/breath_detector.h"
#include "core/breathing/ecg_breathing.h"

namespace tactus {
namespace {

/// Both detectors tell of the last half minute or so of an adult's breathing.
constexpr double delay_s = 15;

constexpr size_t most_leads_followed = 3;
constexpr double block_s = 60;

/// Further than any measure of a complex reaches.
constexpr double margin_s = 1;

/// Gives a lead's value at times that mostly rise.
class LeadWindow {
public:
    LeadWindow(Record& record, size_t channel)
        : record_(&record), channel_(channel), rate_hz_(record.info().channels[channel].rate_hz) {}

    std::optional<QrsMeasures> measure(double beat_s, double speed) {
        if (std::llround((beat_s + margin_s) * rate_hz_) >= first_ + std::ssize(values_)) {
            first_ = std::max<int64_t>(std::llround((beat_s - margin_s) * rate_hz_), 0);
            values_.resize(static_cast<size_t>(block_s * rate_hz_));
            record_->read_aligned(channel_, rate_hz_, first_, values_);
        }
        const auto value_at = [this](double time_s) {
            const double place = time_s * rate_hz_ - static_cast<double>(first_);
            if (!(place >= 0 && place + 1 < static_cast<double>(values_.size()))) return missing_sample;
            const auto before = static_cast<size_t>(place);
            return std::lerp(values_[before], values_[before + 1], place - std::floor(place));
        };
        return measure_qrs(value_at, beat_s, rate_hz_, speed);
    }

private:
    Record* record_;
    size_t channel_;
    double rate_hz_;
    int64_t first_ = 0;
    std::vector<double> values_;
};

/// `rate_at` is asked for each second in turn.
std::vector<float> each_second(const Interpretation& interpretation, const Progress& progress, const auto& rate_at) {
    std::vector<float> per_min(static_cast<size_t>(interpretation.duration_s), NAN);
    const auto delay = static_cast<size_t>(delay_s / interpretation.speed());
    for (size_t second = 1; second <= per_min.size(); ++second) {
        const std::optional<double> rate = rate_at(static_cast<double>(second));
        if (rate && second > delay) per_min[second - delay - 1] = static_cast<float>(*rate);
        if (progress && second % 1024 == 0 && !progress(static_cast<double>(second) / interpretation.duration_s))
            throw Cancelled();
    }
    return per_min;
}

std::vector<float> from_channel(Record& record, size_t channel, const Interpretation& interpretation,
                                const Progress& progress) {
    constexpr double counted_s = 10;
    const double rate_hz = record.info().channels[channel].rate_hz;
    BreathDetector detector(rate_hz, interpretation.patient_type);
    std::vector<double> values;
    return each_second(interpretation, progress, [&](double now_s) {
        const std::span<const CompactBeat> beats = interpretation.beats_in({now_s - counted_s, now_s});
        detector.set_heart_rate(beats.size() > 2 ? std::optional(60 * static_cast<double>(beats.size() - 1) /
                                                                 (beats.back().time_s - beats[0].time_s))
                                                 : std::nullopt);
        const int64_t first = std::llround((now_s - 1) * rate_hz);
        values.resize(std::llround(now_s * rate_hz) - first);
        record.read_aligned(channel, rate_hz, first, values);
        detector.push(values);
        return detector.breaths_per_min();
    });
}

std::vector<float> from_ecg(Record& record, const Interpretation& interpretation, const Progress& progress) {
    std::vector<LeadWindow> leads;
    for (const size_t lead : interpretation.leads) {
        if (leads.size() < most_leads_followed && is_ecg(record.info().channels[lead]))
            leads.emplace_back(record, lead);
    }
    if (leads.empty()) return {};
    EcgBreathing breathing(leads.size(), interpretation.patient_type);
    std::vector<std::optional<QrsMeasures>> measures(leads.size());
    std::vector<WavePoint> wave;
    Beat beat;
    size_t next = 0;
    return each_second(interpretation, progress, [&](double now_s) {
        for (; next < interpretation.beats.size() && interpretation.beats[next].time_s <= now_s; ++next) {
            interpretation.expand(next, beat);
            for (size_t i = 0; i < leads.size(); ++i)
                measures[i] = leads[i].measure(beat.time_s, interpretation.speed());
            wave.clear();
            breathing.add(beat, measures, wave);
        }
        return breathing.breaths_per_min(now_s);
    });
}

}  // namespace

BreathingTrend breathing_of(Record& record, const Interpretation& interpretation, const Progress& progress) {
    const std::vector<Channel>& channels = record.info().channels;
    const auto belt = std::ranges::find_if(channels, [&](const Channel& channel) {
        return channel.kind() == ChannelKind::breathing &&
               BreathDetector::takes_rate(channel.rate_hz, interpretation.patient_type);
    });
    if (belt != channels.end()) return {from_channel(record, belt - channels.begin(), interpretation, progress)};
    return {from_ecg(record, interpretation, progress), true};
}

}  // namespace tactus
