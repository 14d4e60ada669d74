#include "core/record/clip.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus {

Clip::Clip(Record& original, const ClipChoice& choice) : original_(original) {
    const RecordInfo& whole = original.info();
    const TimeSpan span{choice.span ? std::max(choice.span->start_s, 0.0) : 0,
                        std::min(choice.span ? choice.span->end_s : INFINITY, whole.duration_s())};
    info_ = {.origin = choice.is_anonymous ? "record" : whole.origin, .channels = whole.channels};
    for (const auto& channel : whole.channels) {
        const double rate_hz = channel.rate_hz;
        firsts_.push_back(std::llround(std::min(span.start_s, span.end_s) * rate_hz));
        info_.samples.push_back(std::max<int64_t>(std::llround(span.end_s * rate_hz) - firsts_.back(), 0));
    }
    if (std::ranges::max(info_.samples) == 0)
        throw InputError("{}: has no samples in that stretch; it lasts {:g} s", whole.origin, whole.duration_s());
    for (Annotation annotation : choice.annotations) {
        const double end_s = std::min(annotation.time_s + annotation.duration_s, span.end_s);
        if (end_s < span.start_s || annotation.time_s > span.end_s) continue;
        annotation.time_s = std::max(annotation.time_s, span.start_s) - span.start_s;
        if (annotation.duration_s > 0) annotation.duration_s = end_s - span.start_s - annotation.time_s;
        info_.annotations.push_back(std::move(annotation));
    }
    if (choice.is_anonymous) return;
    info_.patient = whole.patient;
    if (whole.start) info_.start = whole.start->later_by(span.start_s);
}

void Clip::read_within(size_t channel, int64_t first, std::span<double> out) {
    original_.read_aligned(channel, info_.channels[channel].rate_hz, firsts_[channel] + first, out);
}

}  // namespace tactus
