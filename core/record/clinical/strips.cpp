#include "core/record/clinical/strips.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus::clinical {
namespace {

/// A day of twelve leads in strips of five minutes fits. Joining takes time by the square of the count.
constexpr size_t most_strips = 4096;

/// Beyond these a step is damage, and sums of samples could overflow.
constexpr double finest_step = 1e-30;
constexpr double coarsest_step = 1e30;

int64_t first_sample(const Strip& strip) {
    return std::llround(strip.start_s * strip.channel.rate_hz);
}

int64_t end_sample(const Strip& strip) {
    return first_sample(strip) + strip.samples;
}

class StripRecord : public Record {
public:
    StripRecord(RecordInfo info, std::vector<Strip> strips) {
        info_ = std::move(info);
        for (Strip& strip : strips) add(std::move(strip));
        if (channels_.size() > most_channels) {
            throw InputError(ErrorCause::too_large, info_.origin,
                             fmt::format("has {} channels; the limit is {}", channels_.size(), most_channels));
        }
        double missing = 0;
        for (const std::vector<Strip>& parts : channels_) {
            info_.channels.push_back(parts[0].channel);
            int64_t end = 0;
            for (const Strip& part : parts) {
                end = std::max(end, end_sample(part));
                missing -= static_cast<double>(part.samples);
            }
            info_.samples.push_back(end);
            missing += static_cast<double>(end);
        }
        check_declared_gaps(info_.origin, 0, missing);
        if (overlaps_ > 0) {
            info_.warnings.push_back(fmt::format("{}: left out {} strips that overlap a longer one of the same lead",
                                                 info_.origin, overlaps_));
        }
    }

private:
    void add(Strip strip) {
        const auto same = std::ranges::find_if(channels_, [&](const std::vector<Strip>& parts) {
            const Channel& known = parts[0].channel;
            return known.name == strip.channel.name && known.unit == strip.channel.unit &&
                   known.rate_hz == strip.channel.rate_hz && std::ranges::count(parts, strip.group, &Strip::group) == 0;
        });
        std::vector<Strip>& parts = same == channels_.end() ? channels_.emplace_back() : *same;

        // Some files count the last sample of a strip as the first of the next.
        const auto overlaps = [&](const Strip& other) {
            return first_sample(other) + 1 < end_sample(strip) && first_sample(strip) + 1 < end_sample(other);
        };
        if (std::ranges::any_of(parts, [&](const Strip& s) { return overlaps(s) && s.samples >= strip.samples; })) {
            ++overlaps_;
            return;
        }
        overlaps_ += std::erase_if(parts, overlaps);
        parts.push_back(std::move(strip));
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        for (const Strip& part : channels_[channel]) {
            const int64_t start = first_sample(part);
            const int64_t end = std::min(start + part.samples, first + std::ssize(out));
            for (int64_t at = std::max(first, start); at < end; ++at)
                out[at - first] = part.channel.to_physical(part.count_at(at - start));
        }
    }

    std::vector<std::vector<Strip>> channels_;
    size_t overlaps_ = 0;
};

}  // namespace

std::optional<double> millivolts_in(std::string_view unit) {
    std::string lower = lowercase(trimmed(unit));
    if (lower.ends_with("volts")) lower.pop_back();
    if (lower == "nv" || lower == "nanovolt") return 1e-6;
    if (lower == "microvolt") return 1e-3;
    if (lower == "millivolt") return 1;
    if (lower == "volt") return 1e3;
    return millivolts_per_unit({.unit = lower});
}

Channel calibrated_channel(std::string name, double rate_hz, double step, double origin, std::string_view unit,
                           std::string_view place) {
    if (!(rate_hz >= lowest_record_rate_hz && rate_hz <= highest_record_rate_hz))
        throw InputError("{}: a rate of {:g} Hz is past the limits", place, rate_hz);
    if (!(std::abs(step) > finest_step && std::abs(step) < coarsest_step && std::abs(origin) < coarsest_step))
        throw InputError("{}: cannot be scaled by steps of {:g} from {:g}", place, step, origin);
    const std::optional<double> millivolts = millivolts_in(unit);
    if (unit.empty() || unit == "1" || unit == arbitrary_unit) unit = uncalibrated_unit;
    if (unit == "mm[Hg]") unit = "mmHg";
    return {std::move(name), std::string(millivolts ? "mV" : unit), rate_hz, 1 / (step * millivolts.value_or(1)),
            origin == 0 ? 0 : -origin / step};
}

std::unique_ptr<Record> join_strips(RecordInfo info, std::vector<Strip> strips) {
    std::erase_if(strips, [](const Strip& strip) { return strip.samples == 0; });
    if (strips.empty()) throw InputError(ErrorCause::no_samples, info.origin, "holds no rhythm strip with samples");
    if (strips.size() > most_strips) {
        throw InputError(ErrorCause::too_large, info.origin,
                         fmt::format("has {} strips; the limit is {}", strips.size(), most_strips));
    }
    const double earliest_s = std::ranges::min_element(strips, {}, &Strip::start_s)->start_s;
    check_declared_gaps(info.origin, std::abs(earliest_s), 0);
    for (Strip& strip : strips) {
        strip.start_s -= earliest_s;
        check_declared_gaps(info.origin, strip.start_s, 0);
    }
    if (info.start) info.start = info.start->later_by(earliest_s);

    // No record is as long, so such a time is damage.
    constexpr double latest_s = 1e9;
    std::erase_if(info.annotations,
                  [](const Annotation& a) { return !(std::abs(a.time_s) + a.duration_s < latest_s); });
    for (Annotation& annotation : info.annotations) annotation.time_s = std::max(annotation.time_s - earliest_s, 0.0);
    std::ranges::stable_sort(info.annotations, {}, &Annotation::time_s);
    return std::make_unique<StripRecord>(std::move(info), std::move(strips));
}

}  // namespace tactus::clinical
