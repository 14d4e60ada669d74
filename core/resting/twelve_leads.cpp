#include "core/resting/twelve_leads.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus::resting {
namespace {

/// Enough for three slow beats.
constexpr double shortest_s = 4;

/// Of lead III's energy, by which it may differ from II less I where the leads are in the usual order.
constexpr double most_einthoven_error = 0.05;

using Places = std::array<std::optional<size_t>, lead::count>;

Places channels_by_name(std::span<const Channel> channels) {
    Places places;
    for (size_t i = channels.size(); i-- > 0;) {
        if (const std::optional<size_t> place =
                is_ecg(channels[i]) ? standard_lead_named(channels[i].name) : std::nullopt)
            places[*place] = i;
    }
    return places;
}

std::vector<float> read_lead(Record& record, size_t channel, TimeSpan span) {
    const Channel& about = record.info().channels[channel];
    const std::optional<double> millivolts = millivolts_per_unit(about);
    if (!millivolts)
        throw InputError(ErrorCause::invalid, record.info().origin,
                         fmt::format("lead {} has no calibration, so it cannot be measured", about.name),
                         "name its unit with --unit");
    std::vector<double> values(samples_in(span.end_s - span.start_s));
    record.read_aligned(channel, rate_hz, samples_in(span.start_s), values);
    std::vector<float> trace;
    if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) return trace;
    for (const double value : values) trace.push_back(static_cast<float>(value * *millivolts));
    return trace;
}

bool obeys_einthoven(const Traces& traces) {
    if (traces[lead::i].empty() || traces[lead::ii].empty()) return false;
    double error = 0;
    double energy = 0;
    for (size_t i = 1; i < traces[lead::iii].size(); ++i) {
        const auto step = [&](size_t place) { return traces[place][i] - traces[place][i - 1]; };
        if (std::isnan(step(lead::i) + step(lead::ii) + step(lead::iii))) continue;
        error += std::pow(step(lead::ii) - step(lead::i) - step(lead::iii), 2);
        energy += std::pow(step(lead::iii), 2);
    }
    return error < most_einthoven_error * energy;
}

void derive_limb_leads(TwelveLeads& leads) {
    std::vector<size_t> known;
    for (size_t place = 0; place < limb_axes.size(); ++place) {
        if (!leads.traces[place].empty()) known.push_back(place);
    }
    if (known.size() < 2) return;
    const auto cross = [](size_t one, size_t other) {
        return limb_axes[one].x * limb_axes[other].y - limb_axes[one].y * limb_axes[other].x;
    };
    for (size_t place = 0; place < limb_axes.size(); ++place) {
        if (!leads.traces[place].empty()) continue;
        const double of_first = cross(place, known[1]) / cross(known[0], known[1]);
        const double of_second = cross(known[0], place) / cross(known[0], known[1]);
        std::ranges::transform(
            leads.traces[known[0]], leads.traces[known[1]], std::back_inserter(leads.traces[place]),
            [&](float first, float second) { return static_cast<float>(of_first * first + of_second * second); });
        leads.is_derived[place] = true;
    }
}

}  // namespace

size_t count_standard_leads(std::span<const Channel> channels) {
    return lead::count - std::ranges::count(channels_by_name(channels), std::optional<size_t>());
}

TwelveLeads read_twelve_leads(Record& record, double start_s) {
    const RecordInfo& info = record.info();
    if (info.duration_s() < shortest_s || start_s >= info.duration_s())
        throw InputError("{}: has no resting ECG at {:g} s; it lasts {:g} s, and one needs {:g}", info.origin, start_s,
                         info.duration_s(), shortest_s);
    TwelveLeads leads{.start_s = std::max(0.0, std::min(start_s, info.duration_s() - length_s))};
    const TimeSpan span{leads.start_s, std::min(leads.start_s + length_s, info.duration_s())};
    Places places = channels_by_name(info.channels);
    const std::vector<size_t> all = ecg_channels(info.channels);
    const bool are_unnamed = count_standard_leads(info.channels) == 0 && all.size() == lead::count;
    if (are_unnamed) std::ranges::copy(all, places.begin());
    for (size_t place = 0; place < lead::count; ++place) {
        if (places[place]) leads.traces[place] = read_lead(record, *places[place], span);
    }
    if (are_unnamed ? !obeys_einthoven(leads.traces) : count_standard_leads(info.channels) < 2)
        throw InputError(
            "{}: a resting ECG needs at least two channels that are named as standard leads, such as I, II and V1",
            info.origin);
    if (lead::count - std::ranges::count_if(leads.traces, &std::vector<float>::empty) < 2)
        throw InputError("{}: its leads have no signal from {:g} to {:g} s", info.origin, span.start_s, span.end_s);
    if (are_unnamed)
        leads.warnings.push_back(
            info.origin +
            ": its leads have no names, and are taken to be in the usual order, which the first three fit");
    derive_limb_leads(leads);
    return leads;
}

}  // namespace tactus::resting
