#include "core/record/clinical/lead_export.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "core/base/text.h"

namespace tactus::clinical {
namespace {

/// A value this near to a whole number of steps is one, but for the rounding of doubles.
constexpr double step_tolerance = 1e-4;

/// Past this a double cannot show that.
constexpr double most_steps = 1e11;

/// Finer than any electrocardiograph's step, so rounding to it needs no warning.
constexpr double harmless_step_uv = 0.5;

bool is_whole(double steps) {
    return std::abs(steps) < most_steps && std::abs(steps - std::round(steps)) < step_tolerance;
}

}  // namespace

LeadExport::LeadExport(Record& record, std::filesystem::path path, std::string_view format)
    : record_(record), path_(std::move(path)), format_(format) {
    const RecordInfo& info = record.info();
    const std::vector<size_t> ecg = ecg_channels(info.channels);
    if (ecg.empty()) throw InputError("{}: {} holds ECG leads, and {} has none", path_.string(), format, info.origin);
    double duration_s = 0;
    for (const size_t i : ecg) {
        rate_hz_ = std::max(rate_hz_, info.channels[i].rate_hz);
        duration_s = std::max(duration_s, info.time_s(i, info.samples[i]));
    }
    samples_ = std::llround(duration_s * rate_hz_);
    if (samples_ <= 0) throw InputError(ErrorCause::no_samples, info.origin, "its ECG has no samples");

    std::vector<std::string> others;
    for (size_t i = 0; i < info.channels.size(); ++i) {
        const Channel& channel = info.channels[i];
        if (std::ranges::count(ecg, i) == 0) {
            others.push_back(excerpt(channel.name));
            continue;
        }
        leads_.push_back({i, channel.name, millivolts_per_unit(channel).has_value()});
        if (channel.rate_hz != rate_hz_) {
            warnings_.push_back(
                fmt::format("{}: '{}' is resampled to {:g} Hz", path_.string(), excerpt(channel.name), rate_hz_));
        }
        if (!leads_.back().is_calibrated) {
            warnings_.push_back(fmt::format("{}: '{}' is not calibrated, and is written in arbitrary units",
                                            path_.string(), excerpt(channel.name)));
        }
    }
    if (!others.empty()) {
        warnings_.push_back(
            fmt::format("{}: {} holds ECG leads alone; left out: {}", path_.string(), format, fmt::join(others, ", ")));
    }
    if (!info.start || !info.start->day)
        warnings_.push_back(fmt::format("{}: {} needs a date; 1 January 1970 stands for none", path_.string(), format));
}

void LeadExport::check_size(int64_t most_in_all) const {
    const int64_t most_a_lead = most_in_all / std::ssize(leads_);
    if (samples_ <= most_a_lead) return;
    throw InputError(ErrorCause::too_large, path_.string(),
                     fmt::format("the limit for {} is {} samples in all, which is {:.0f} s of these leads", format_,
                                 most_in_all, std::floor(static_cast<double>(most_a_lead) / rate_hz_)),
                     "write a part with --from and --to");
}

double LeadExport::factor(const ExportedLead& lead) const {
    return lead.is_calibrated ? 1000 * *millivolts_per_unit(record_.info().channels[lead.channel]) : 1;
}

void LeadExport::for_each_value(const ExportedLead& lead, const std::function<void(int64_t, double)>& visit) {
    constexpr int64_t piece = 16384;
    const double to_unit = factor(lead);
    std::vector<double> values;
    for (int64_t first = 0; first < samples_; first += piece) {
        values.resize(std::min(piece, samples_ - first));
        record_.read_aligned(lead.channel, rate_hz_, first, values);
        for (int64_t i = 0; i < std::ssize(values); ++i) {
            const double value = values[i] * to_unit;
            visit(first + i, std::isfinite(value) ? value : missing_sample);
        }
    }
}

void LeadExport::choose_scales(int32_t largest_count) {
    largest_count_ = largest_count;
    for (ExportedLead& lead : leads_) choose_scale(lead);
}

void LeadExport::choose_scale(ExportedLead& lead) {
    const Channel& channel = record_.info().channels[lead.channel];
    const double own_step = std::abs(factor(lead) / channel.counts_per_unit);
    const double own_origin = channel.to_physical(0) * factor(lead);
    RangeFinder finder(samples_);
    bool has_own_steps = true;

    // A table has no steps of its own, but its decimals often share one: their greatest common divisor in nV.
    bool has_decimal_steps = true;
    int64_t divisor = 0;
    for_each_value(lead, [&](int64_t, double value) {
        if (std::isnan(value)) return;
        finder.add(value);
        has_own_steps = has_own_steps && is_whole((value - own_origin) / own_step);
        has_decimal_steps = has_decimal_steps && is_whole(value * 1000);
        if (has_decimal_steps && divisor != 1) divisor = std::gcd(divisor, std::llround(value * 1000));
    });

    const double steps = 2 * largest_count_ - 2;
    ValueRange range = finder.whole();
    lead.step = has_own_steps ? own_step : static_cast<double>(std::max<int64_t>(divisor, 1)) / 1000;
    lead.origin = has_own_steps && !is_whole(own_origin / own_step) ? own_origin : 0;
    if (!(has_own_steps || has_decimal_steps) || range.highest - range.lowest > steps * lead.step) {
        range = finder.fitting(steps);
        lead.outliers = Outliers(range);
        if (!(has_own_steps || has_decimal_steps) || range.highest - range.lowest > steps * lead.step) {
            lead.step = range.highest > range.lowest ? (range.highest - range.lowest) / steps : 1;
            lead.origin = (range.lowest + range.highest) / 2;
            if (lead.is_calibrated && lead.step > harmless_step_uv) {
                warnings_.push_back(fmt::format("{}: '{}' is rounded to steps of {:.3g} µV", path_.string(),
                                                excerpt(lead.name), lead.step));
            }
        }
    }

    // Some viewers ignore the origin, so it moves only if it must.
    if (std::max(range.highest - lead.origin, lead.origin - range.lowest) > largest_count_ * lead.step)
        lead.origin += lead.step * std::round(((range.lowest + range.highest) / 2 - lead.origin) / lead.step);
    if (!(lead.step > 1e-20 && lead.step + std::abs(lead.origin) < 1e20)) {
        throw InputError("{}: the values of '{}' are too small or too large for {}", record_.info().origin,
                         excerpt(lead.name), format_);
    }
}

void LeadExport::for_each_count(size_t lead, const std::function<void(int64_t, int32_t)>& visit) {
    ExportedLead& own = leads_[lead];
    for_each_value(own, [&](int64_t sample, double value) {
        if (std::isnan(value) || own.outliers.count(value, static_cast<double>(sample) / rate_hz_)) {
            ++own.missing;
            return visit(sample, no_count);
        }
        const double count = std::round((value - own.origin) / own.step);
        visit(sample, static_cast<int32_t>(std::clamp(count, -largest_count_, largest_count_)));
    });
}

Warnings LeadExport::warnings(std::string_view missing_as) const {
    Warnings all = warnings_;
    int64_t missing = 0;
    for (const ExportedLead& lead : leads_) {
        lead.outliers.warn(path_, record_.info().channels[lead.channel], all);
        missing += lead.missing;
    }
    if (missing > 0) {
        all.push_back(fmt::format("{}: {} missing samples are written as {}, which other programs may draw as signal",
                                  path_.string(), missing, missing_as));
    }
    return all;
}

std::array<uint64_t, 2> random_uuid() {
    std::random_device device;
    std::uniform_int_distribution<uint64_t> bits;
    const uint64_t with_version = (bits(device) & ~uint64_t{0xF000}) | 0x4000;
    const uint64_t with_variant = bits(device) >> 2 | uint64_t{1} << 63;
    return {with_version, with_variant};
}

}  // namespace tactus::clinical
