#include <algorithm>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/identity.h"
#include "core/record/clinical/strips.h"
#include "core/record/mat/mat_format.h"
#include "core/record/mat/workspace.h"

namespace tactus {
namespace mat {
namespace {

/// Each signal looks through all arrays for its name, unit and rate.
constexpr size_t most_arrays = 20000;

/// The heights that an ECG has in mV. In V it is a thousandth of that; µV cannot be told from counts.
constexpr double lowest_ecg_mv = 0.05;
constexpr double highest_ecg_mv = 20;

/// From the tallest of the variable's channels that may be an ECG, since its leads share a unit.
std::string likely_unit(const std::vector<Signal>& signals, const std::string& path) {
    constexpr size_t most_looked_at = 100'000;
    constexpr double tail = 0.002;
    std::vector<double> heights;
    bool is_whole = true;
    for (const Signal& signal : signals) {
        if (signal.path != path || guess_channel_kind(signal.name, "mV") != ChannelKind::ecg) continue;
        std::vector<double> values;
        for (size_t i = 0; i < signal.values.size(); i += signal.values.size() / most_looked_at + 1) {
            if (!std::isnan(signal.values[i])) values.push_back(signal.values[i]);
        }
        if (values.empty()) continue;
        is_whole = is_whole && std::ranges::all_of(values, [](double value) { return value == std::round(value); });
        const double high = quantile_in_place(values, 1 - tail);
        heights.push_back(high - quantile_in_place(values, tail));
    }
    const double height = is_whole ? 0 : std::ranges::max(heights);
    if (height >= lowest_ecg_mv && height <= highest_ecg_mv) return "mV";
    return height * 1000 >= lowest_ecg_mv && height * 1000 <= highest_ecg_mv ? "V" : std::string(uncalibrated_unit);
}

void add_channels(std::vector<Signal>& signals, RecordInfo& info) {
    for (Signal& signal : signals) {
        if (!signal.name.empty()) continue;
        const bool is_in_list = signal.path.find_first_of("({") != std::string::npos;
        signal.name = is_in_list ? signal.path : leaf_of(signal.path);
        if (signal.width > 1) signal.name += fmt::format(" {}", signal.index + 1);
    }
    std::map<std::string, std::string> likely_units;
    for (Signal& signal : signals) {
        Channel channel{signal.name, signal.unit, *signal.rate_hz};
        const bool may_be_ecg = guess_channel_kind(signal.name, "mV") == ChannelKind::ecg;
        if (const std::optional<double> millivolts = clinical::millivolts_in(signal.unit); millivolts && may_be_ecg) {
            for (double& value : signal.values) value *= *millivolts;
            channel.unit = "mV";
            channel.counts_per_unit = std::max(1 / *millivolts, 1.0);
        } else if (signal.unit.empty() && may_be_ecg) {
            if (!likely_units.contains(signal.path)) likely_units[signal.path] = likely_unit(signals, signal.path);
            channel.unit = likely_units[signal.path];
            info.guesses.push_back(
                {"unit", channel.unit,
                 channel.unit == uncalibrated_unit ? "the file names none" : "the values are as tall as an ECG in it",
                 info.channels.size()});
        } else if (signal.unit.empty()) {
            channel.unit = uncalibrated_unit;
        }
        info.channels.push_back(std::move(channel));
    }
}

/// Sample numbers from 1, as MATLAB counts.
void add_beats(const Workspace& workspace, const Signal& signal, RecordInfo& info) {
    const auto found = std::ranges::find_if(workspace.variables, [](const Variable& variable) {
        return (variable.path == "ann.time" || is_among(key_of(variable.path), {"rpeaks", "rlocs", "qrs"})) &&
               !variable.numbers.empty() && std::ranges::all_of(variable.numbers, [](double place) {
                   return place >= 1 && place == std::round(place);
               });
    });
    if (found == workspace.variables.end() || !std::ranges::is_sorted(found->numbers)) return;
    const Variable* const types = workspace.named("anntyp");
    std::string symbols;
    for (const std::string& text : types ? types->texts : std::vector<std::string>()) symbols += text;
    for (size_t i = 0; i < found->numbers.size() && found->numbers[i] <= static_cast<double>(signal.values.size());
         ++i) {
        info.annotations.push_back({(found->numbers[i] - 1) / *signal.rate_hz, symbols.size() == found->numbers.size()
                                                                                   ? symbols[i]
                                                                                   : clinical::unclassified_beat});
    }
    info.guesses.push_back(
        {"layout", fmt::format("beats in {}", found->path), "it has such a name, and holds sample numbers"});
}

/// Lengths differ between files of one kind, so they are left out.
std::string header_key(const std::vector<Variable>& variables) {
    std::string key = "mat";
    for (const Variable& variable : variables)
        key += fmt::format(" {}:{}", variable.path,
                           variable.numbers.empty() ? 0 : std::min(variable.rows, variable.columns));
    return key;
}

std::unique_ptr<Record> read_record(std::vector<Variable> variables, const OpenOptions& options, RecordInfo info) {
    if (variables.size() > most_arrays) {
        throw InputError(ErrorCause::too_large, info.origin,
                         fmt::format("has {} arrays; the limit is {}", variables.size(), most_arrays));
    }
    Workspace workspace(std::move(variables));
    info.header_key = header_key(workspace.variables);
    Layout layout = find_signals(workspace, options, info);
    if (layout.signals.size() > most_channels)
        throw InputError(ErrorCause::too_large, info.origin, fmt::format("has more than {} channels", most_channels));
    find_rates(workspace, options, layout, info);
    add_channels(layout.signals, info);

    const Signal& first = layout.signals[0];
    add_beats(workspace, first, info);
    const auto text = [&](Keys keys) { return workspace.text({.path = first.path}, keys); };
    clinical::set_identity({.code = text({"patientid", "subjectid"}),
                            .sex = text({"sex", "gender"}),
                            .name = text({"patientname", "subjectname"})},
                           info);
    info.start = parse_start_time(text({"btime", "basetime"}), text({"bdate", "basedate"}));

    std::vector<std::vector<double>> values;
    for (Signal& signal : layout.signals) {
        for (double& value : signal.values) value = std::isfinite(value) ? value : missing_sample;
        values.push_back(std::move(signal.values));
    }
    return std::make_unique<MemoryRecord>(std::move(info), std::move(values));
}

}  // namespace
}  // namespace mat

std::unique_ptr<Record> open_mat(const std::filesystem::path& path, const OpenOptions& options) {
    return mat::read_record(mat::read_variables(path), options, {.origin = path.string(), .files = {path}});
}

}  // namespace tactus
