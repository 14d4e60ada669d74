#include "core/record/channel_choices.h"

#include <algorithm>
#include <numeric>

#include "core/signal/content.h"

namespace tactus {
namespace {

constexpr double stretch_s = 10;
constexpr int64_t longest_stretch = 1 << 20;
constexpr int64_t stretches = 5;

std::vector<double> stretch_of(Record& record, size_t channel, int64_t number) {
    const int64_t samples = record.info().samples[channel];
    const auto wanted = static_cast<int64_t>(
        std::clamp(stretch_s * record.info().channels[channel].rate_hz, 1.0, double{longest_stretch}));
    std::vector<double> values(std::min(samples, wanted));
    record.read(channel, (samples - std::ssize(values)) * number / (stretches - 1), values);
    return values;
}

bool always(Record& record, size_t channel, bool (*holds)(std::span<const double>)) {
    for (int64_t number = 0; number < stretches; ++number) {
        if (!holds(stretch_of(record, channel, number))) return false;
    }
    return true;
}

bool beats_with_a_lead(Record& record, size_t channel) {
    constexpr size_t most_tried = 12;
    const std::vector<Channel>& channels = record.info().channels;
    for (size_t lead = 0, tried = 0; lead < channels.size() && tried < most_tried; ++lead) {
        if (lead == channel || !is_ecg(channels[lead]) || channels[lead].rate_hz != channels[channel].rate_hz) continue;
        ++tried;
        if (beats_along_with(stretch_of(record, channel, 1), stretch_of(record, lead, 1), channels[lead].rate_hz))
            return true;
    }
    return false;
}

void decide(Record& record, size_t channel, ChannelKind kind, const char* reason) {
    record.set_kind(channel, kind);
    record.guesses().push_back({"kind", std::string(channel_kind_name(kind)), reason, channel});
}

/// Any unknown name with a voltage or a count is taken for an ECG, which is right for a file of ECG leads. In a table
/// or a sleep study it may be anything, and there the samples decide.
void judge_by_samples(Record& record) {
    const std::vector<Channel> channels = record.info().channels;
    const bool is_sleep_study = std::ranges::any_of(channels, is_brain_or_muscle);
    if (record.info().header_key.empty() && !is_sleep_study) return;
    std::vector<size_t> unnamed;
    for (size_t i = 0; i < channels.size(); ++i) {
        if (is_ecg(channels[i]) && !channels[i].stated_kind && !is_named_as_ecg(channels[i])) unnamed.push_back(i);
    }
    const auto leads = static_cast<size_t>(std::ranges::count_if(channels, is_ecg));
    const bool has_named = leads > unnamed.size();
    if (has_named && is_sleep_study) return;

    std::vector<size_t> unlike;
    std::ranges::copy_if(unnamed, std::back_inserter(unlike), [&](size_t i) {
        return channels.size() > 1 && !shows_an_ecg(record, i) && (is_sleep_study || !beats_with_a_lead(record, i));
    });
    const bool has_ecg = has_named || unlike.size() < unnamed.size();

    // Where none looks like an ECG it may be fibrillation, so only what cannot be one is set aside.
    size_t left = leads;
    for (const size_t i : unlike) {
        const bool is_counter = always(record, i, looks_like_counter);
        if (!has_ecg && (left == 1 || !(is_counter || always(record, i, looks_like_switch)))) continue;
        decide(record, i, ChannelKind::other, is_counter ? "it counts" : "its samples do not look like an ECG");
        --left;
    }
    for (const size_t i : unnamed) {
        if (is_ecg(record.info().channels[i]))
            record.guesses().push_back({"kind", "ecg",
                                        std::ranges::count(unlike, i) == 0 && channels.size() > 1
                                            ? "its samples look like one"
                                            : "nothing says otherwise",
                                        i});
    }
    if (leads > 0 || std::ranges::any_of(channels, is_heart_sound)) return;
    for (size_t i = 0; i < channels.size(); ++i) {
        if (channels[i].kind() == ChannelKind::other && !channels[i].stated_kind && shows_an_ecg(record, i))
            return decide(record, i, ChannelKind::ecg, "its samples look like one, and no channel is named as one");
    }
}

std::vector<size_t> channels_named(const RecordInfo& info, const std::string& name) {
    if (!name.empty()) return choose_leads(info.channels, name, info.origin);
    std::vector<size_t> all(info.channels.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
}

void forget_guesses(Record& record, std::string_view what, size_t channel) {
    std::erase_if(record.guesses(),
                  [&](const Guess& guess) { return guess.what == what && guess.channel.value_or(channel) == channel; });
}

}  // namespace

bool shows_an_ecg(Record& record, size_t channel) {
    // In a long record one stretch may look like one by chance.
    const double rate_hz = record.info().channels[channel].rate_hz;
    int needed = static_cast<double>(record.info().samples[channel]) > stretches * stretch_s * rate_hz ? 2 : 1;
    for (int64_t number = 0; number < stretches && needed > 0; ++number)
        needed -= looks_like_ecg(stretch_of(record, channel, number), rate_hz);
    return needed == 0;
}

void settle_channels(Record& record, const OpenOptions& options) {
    for (const auto& [name, unit] : options.units) {
        for (const size_t channel : channels_named(record.info(), name)) {
            if (record.info().channels[channel].kind() == ChannelKind::intervals) continue;
            record.set_unit(channel, unit);
            forget_guesses(record, "unit", channel);
        }
    }
    judge_by_samples(record);
    for (const auto& [name, kind] : options.kinds) {
        for (const size_t channel : channels_named(record.info(), name)) {
            record.set_kind(channel, kind);
            forget_guesses(record, "kind", channel);
        }
    }
}

}  // namespace tactus
