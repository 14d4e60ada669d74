#include "core/record/xdf/layout.h"

#include <algorithm>
#include <map>

#include "core/base/input_error.h"

namespace tactus::xdf {
namespace {

/// A nominal rate is kept for the time axis unless the stamps differ from it by both of these. One percent is less than
/// 1 bpm at rest, and half a second is the jitter of a Bluetooth link.
constexpr double largest_rate_error = 0.01;
constexpr double largest_jitter_s = 0.5;

/// A channel of no stated kind that is slower cannot show a QRS complex.
constexpr double slowest_ecg_hz = 50;

/// Streams of one recording overlap or follow closely. One that is further off has a clock that was never measured.
constexpr double furthest_stream_s = 3600;

double span_s(const Timing& timing) {
    return timing.last_s() - timing.first_s();
}

bool keeps_its_rate(const Timing& timing) {
    const double error_s = span_s(timing) - static_cast<double>(timing.samples() - 1) / timing.rate_hz;
    return timing.is_even && std::abs(error_s) <= std::max(largest_rate_error * span_s(timing), largest_jitter_s);
}

/// The record runs on the sample clock of its main stream, whose values then need no resampling.
class TimeAxis {
public:
    TimeAxis(const Timing& main, double earliest_s) : main_(main), follows_main_(keeps_its_rate(main)) {
        // A marker may come a rounding error before the sample that it is stamped with.
        constexpr double slack_samples = 1e-3;
        const double late_by = std::ceil(-main.times.where(earliest_s) - slack_samples);
        origin_ = follows_main_ ? -std::max(late_by, 0.0) : earliest_s;
    }

    double time_s(double stamp_s) const {
        return follows_main_ ? (main_.times.where(stamp_s) - origin_) / main_.rate_hz : stamp_s - origin_;
    }

    /// Null where a sample's time is its number over the rate.
    std::shared_ptr<const Curve> clock_of(const Timing& timing) const {
        Curve clock(1 / timing.rate_hz);
        if (follows_main_ && &timing == &main_) {
            if (origin_ == 0) return nullptr;
            clock.add({0, -origin_ / timing.rate_hz});
        } else {
            for (const Curve::Knot& knot : timing.times.knots()) clock.add({knot.x, time_s(knot.y)});
        }
        return std::make_shared<Curve>(std::move(clock));
    }

private:
    const Timing& main_;
    bool follows_main_;
    double origin_ = 0;  ///< a sample number of the main stream, or else a time of the recorder
};

void settle_kinds(SampledStream& stream) {
    for (Channel& channel : stream.header.channels) {
        channel.rate_hz = stream.timing.rate_hz;
        // Reported intervals are laid out otherwise than a stream of one value a beat.
        const bool is_too_slow = !channel.stated_kind && is_ecg(channel) && channel.rate_hz < slowest_ecg_hz;
        if (is_too_slow || channel.kind() == ChannelKind::intervals || !stream.timing.is_even)
            channel.stated_kind = ChannelKind::other;
    }
}

std::vector<SampledStream> take_sampled(std::vector<Stream>& streams, RecordInfo& info) {
    std::vector<SampledStream> sampled;
    for (Stream& stream : streams) {
        if (stream.header.holds_markers) continue;
        const std::string place = fmt::format("{}: stream '{}'", info.origin, stream.header.name);
        const size_t count = stream.stamps.size();
        std::optional<Timing> timing;
        if (count > 0) timing = find_timing(std::move(stream.stamps), stream.header.nominal_hz);
        if (!timing) {
            info.warnings.push_back(count == 0 ? place + " has no samples"
                                               : place + " is left out, since neither it nor its stamps give a rate");
            continue;
        }
        if (timing->ran_backward)
            info.warnings.push_back(place +
                                    " has stamps that step back; what follows is joined on, and may be out of line");
        sampled.push_back({stream.header, std::move(stream.pieces), std::move(*timing)});
        settle_kinds(sampled.back());
    }
    return sampled;
}

/// What to add to the stamps of a stream so that it lies near the main one.
double shift_toward(const Timing& main, double first_s, double last_s, std::string_view name, RecordInfo& info) {
    if (first_s - main.last_s() < furthest_stream_s && main.first_s() - last_s < furthest_stream_s) return 0;
    info.warnings.push_back(
        fmt::format("{}: stream '{}' is stamped {:.0f} s from the main one, and is moved to its start", info.origin,
                    name, std::abs(first_s - main.first_s())));
    return main.first_s() - first_s;
}

void move_near(const Timing& main, SampledStream& stream, RecordInfo& info) {
    Timing& timing = stream.timing;
    const double shift_s = shift_toward(main, timing.first_s(), timing.last_s(), stream.header.name, info);
    if (shift_s == 0) return;
    Curve moved(1 / timing.rate_hz);
    for (const Curve::Knot& knot : timing.times.knots()) moved.add({knot.x, knot.y + shift_s});
    timing.times = std::move(moved);
}

/// At the recorder's times.
std::vector<Annotation> take_markers(std::vector<Stream>& streams, const Timing& main, RecordInfo& info) {
    std::vector<Annotation> markers;
    for (Stream& stream : streams) {
        if (stream.markers.empty()) continue;
        const auto [first_s, last_s] = std::ranges::minmax(stream.stamps);
        const double shift_s = shift_toward(main, first_s, last_s, stream.header.name, info);
        for (size_t i = 0; i < stream.markers.size(); ++i) {
            if (!stream.markers[i].empty())
                markers.push_back({.time_s = stream.stamps[i] + shift_s, .text = std::move(stream.markers[i])});
        }
    }
    std::ranges::stable_sort(markers, {}, &Annotation::time_s);
    return markers;
}

void add_guesses(const SampledStream& stream, size_t first_channel, RecordInfo& info) {
    const Timing& timing = stream.timing;
    const std::string& name = stream.header.name;
    if (stream.header.nominal_hz == 0) {
        info.guesses.push_back({"rate", fmt::format("{:.6g} Hz", timing.rate_hz),
                                fmt::format("stream '{}' states none, and its stamps show that", name), first_channel});
    } else if (!keeps_its_rate(timing)) {
        info.guesses.push_back({"timing", "by the stamps",
                                fmt::format("they give stream '{}' {:.6g} Hz, not its nominal {:g} Hz", name,
                                            static_cast<double>(timing.samples() - 1) / span_s(timing), timing.rate_hz),
                                first_channel});
    }
    if (const size_t gaps = timing.runs.size() - 1; gaps > 0) {
        info.guesses.push_back({"timing", fmt::format("{} {}", gaps, gaps == 1 ? "gap" : "gaps"),
                                fmt::format("the stamps of stream '{}' jump ahead", name), first_channel});
    }
    for (size_t i = first_channel; i < info.channels.size(); ++i) {
        if (!info.channels[i].stated_kind)
            info.guesses.push_back({"kind", std::string(channel_kind_name(info.channels[i].kind())),
                                    "its type leaves that open, and its name and unit suit it", i});
    }
}

/// A stream that begins late, or runs slower than it says, is as much work to lay on a grid as one with a gap.
void check_gaps(std::span<const SampledStream> streams, const RecordInfo& info) {
    const double duration_s =
        std::max(info.duration_s(), info.annotations.empty() ? 0 : info.annotations.back().time_s);
    double covered_s = 0;
    double missing_samples = 0;
    for (const auto& [header, pieces, timing] : streams) {
        const auto stored = static_cast<double>(timing.runs.back().first_stored + timing.runs.back().size);
        const double places = std::max(duration_s * timing.rate_hz, static_cast<double>(timing.samples()));
        covered_s = std::max(covered_s, stored / timing.rate_hz);
        missing_samples += (places - stored) * static_cast<double>(header.channels.size());
    }
    check_declared_gaps(info.origin, duration_s - covered_s, missing_samples);
}

}  // namespace

std::vector<SampledStream> lay_out(std::vector<Stream> streams, RecordInfo& info) {
    std::vector<SampledStream> sampled = take_sampled(streams, info);
    if (sampled.empty()) {
        if (!info.warnings.empty()) throw InputError("{}, and no other signal remains", info.warnings.front());
        throw InputError(ErrorCause::no_samples, info.origin, "holds no stream of samples");
    }
    const auto rank = [](const SampledStream& stream) {
        return std::pair(std::ranges::any_of(stream.header.channels, is_ecg), stream.timing.rate_hz);
    };
    const Timing& main = std::ranges::max_element(sampled, {}, rank)->timing;
    info.annotations = take_markers(streams, main, info);
    double earliest_s = info.annotations.empty() ? main.first_s() : info.annotations.front().time_s;
    for (SampledStream& stream : sampled) {
        move_near(main, stream, info);
        earliest_s = std::min(earliest_s, stream.timing.first_s());
    }

    const TimeAxis axis(main, earliest_s);
    for (Annotation& marker : info.annotations) marker.time_s = std::max(axis.time_s(marker.time_s), 0.0);
    std::map<std::string, int> uses_of_name;
    for (const SampledStream& stream : sampled) {
        const size_t first_channel = info.channels.size();
        for (Channel channel : stream.header.channels) {
            if (const int uses = ++uses_of_name[channel.name]; uses > 1) channel.name += fmt::format(" #{}", uses);
            info.channels.push_back(std::move(channel));
        }
        if (info.channels.size() > most_channels)
            throw InputError(ErrorCause::too_large, info.origin,
                             fmt::format("has more than {} channels", most_channels));
        info.samples.resize(info.channels.size(), stream.timing.samples());
        info.other_clocks.resize(info.channels.size(), axis.clock_of(stream.timing));
        add_guesses(stream, first_channel, info);
    }
    check_gaps(sampled, info);
    return sampled;
}

}  // namespace tactus::xdf
