#include <fmt/core.h>

#include "app/cli/csv_row.h"
#include "app/cli/record_input.h"
#include "core/analysis/analyze_record.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/monitor/pulse_and_breathing.h"
#include "core/monitor/record_readings.h"

namespace tactus::cli {
namespace {

struct VitalsInput : RecordInput {
    std::string breathing_from;
};

/// The ECG leads or the heart sound, or what --lead and --signal put in their place.
std::vector<ChannelInUse> chosen_channels(const VitalsInput& input, Record& record, PatientType type) {
    using enum ChannelKind;
    const RecordInfo& info = record.info();
    if (input.lead.empty() && std::ranges::none_of(info.channels, shows_the_heart)) return {};
    const size_t first = choose_leads(info.channels, input.lead, info.origin)[0];
    const ChannelKind kind = channel_kind_named(input.signal).value_or(info.channels[first].kind());
    if (kind == pulse || kind == breathing) return {{first, kind}};

    // Beside a pulse or a belt, a voltage that is too slow for an ECG is something else.
    const auto is_fast_enough = [](const Channel& one) { return shows_the_heart(one) && has_usable_rate(one); };
    const auto is_wave = [](const Channel& one) { return one.kind() == pulse || one.kind() == breathing; };
    if (input.lead.empty() && std::ranges::none_of(info.channels, is_fast_enough) &&
        std::ranges::any_of(info.channels, is_wave))
        return {};

    const std::vector<size_t> leads = input.leads_of(record);
    check_rates(info, leads, type);
    std::vector<ChannelInUse> chosen;
    chosen.reserve(leads.size());
    for (const size_t lead : leads) chosen.push_back({lead, kind == sound ? sound : ecg});
    return chosen;
}

std::vector<ChannelInUse> channels_to_use(const VitalsInput& input, Record& record, PatientType type) {
    using enum ChannelKind;
    const RecordInfo& info = record.info();
    std::vector<ChannelInUse> used = chosen_channels(input, record, type);
    for (size_t i = 0; i < info.channels.size(); ++i) {
        const Channel& channel = info.channels[i];
        const bool is_of_use = !shows_the_heart(channel) && (channel.kind() != other || is_oxygen_saturation(channel));
        if (is_of_use && std::ranges::count(used, i, &ChannelInUse::index) == 0) used.push_back({i, channel.kind()});
    }
    if (input.breathing_from == "ecg") {
        if (std::ranges::count(used, ecg, &ChannelInUse::kind) == 0)
            throw InputError("{}: has no ECG to derive the breathing from", info.origin);
        std::erase_if(used, [](const ChannelInUse& one) { return one.kind == breathing; });
    }
    if (std::ranges::all_of(used, [](const ChannelInUse& one) { return one.kind == motion; })) {
        throw InputError("{}: no channel looks like an ECG, a pulse or breathing; choose one with --lead and --signal",
                         info.origin);
    }
    for (const ChannelInUse& one : used) {
        const Channel& channel = info.channels[one.index];
        if ((one.kind == pulse && !PulseDetector::takes_rate(channel.rate_hz, type)) ||
            (one.kind == breathing && !BreathDetector::takes_rate(channel.rate_hz, type))) {
            report(fmt::format("{}: '{}' has {:.4g} samples a second, too few to show the {}", info.origin,
                               excerpt(channel.name), channel.rate_hz, channel_kind_name(one.kind)));
        }
    }
    return used;
}

void print_row(int64_t second, const Readings& readings) {
    CsvRow row;
    row.add(static_cast<double>(second), 0);
    row.add(readings.heart_rate_bpm, 1);
    row.add(readings.pulse_bpm, 1);
    row.add(readings.breaths_per_min, 1);
    row.add(readings.breaths_per_min ? std::optional(readings.is_breathing_derived ? 1.0 : 0.0) : std::nullopt, 0);
    row.add(readings.since_breath_s, 1);
    row.add(readings.pulse_delay_ms, 0);
    row.add(readings.spo2_percent, 1);
    row.print();
}

}  // namespace

Command vitals_command() {
    const auto input = std::make_shared<VitalsInput>();
    const auto run = [input] {
        const auto record = input->open(input->path);
        const PatientType type = input->analyzer_options().patient_type;
        const std::vector<ChannelInUse> channels = channels_to_use(*input, *record, type);
        fmt::print(
            "time_s,heart_rate_bpm,pulse_bpm,breaths_per_min,breathing_derived,since_breath_s,pulse_delay_ms,"
            "spo2_percent\n");
        for_each_second(*record, channels, type, print_row);
        return 0;
    };
    Argument signal = input->signal_argument();
    signal.choices.insert(signal.choices.end(), {"pulse", "breathing"});
    return {"vitals", "Heart rate, pulse and breathing as the monitor shows them, as CSV with a row a second",
            input->with_file_arguments(
                {input->path_argument(),
                 {.name = "--breathing-from",
                  .help = "Derive the breathing from the ECG even where the record has a breathing channel",
                  .value = &input->breathing_from,
                  .choices = {"ecg"}},
                 input->lead_argument(),
                 signal,
                 input->patient_type_argument()}),
            run};
}

}  // namespace tactus::cli
