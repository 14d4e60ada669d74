#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/record/mat/workspace.h"

namespace tactus::mat {
namespace {

/// Shorter arrays are settings, such as a gain for each of fifteen leads.
constexpr size_t fewest_samples = 16;

/// An array named like an ECG that is this much shorter than the longest is a template or a list of labels.
constexpr size_t shortest_share = 20;

const Keys name_keys{"label",   "labels",    "name",         "names",         "desc",        "title",    "titles",
                     "channel", "channels",  "channelnames", "channellabels", "chnames",     "chlabels", "lead",
                     "leads",   "leadnames", "signame",      "signames",      "signalnames", "columns"};

size_t length_of(const Variable& variable) {
    return std::max(variable.rows, variable.columns);
}

size_t width_of(const Variable& variable) {
    return std::min(variable.rows, variable.columns);
}

bool is_time_name(std::string_view name) {
    const std::string key = key_of(name);
    return key.starts_with("time") || key.ends_with("time") || is_among(key, {"t", "tm", "ts", "tt", "tms", "seconds"});
}

/// As times, counters and the places of beats do, and no signal.
bool only_rises(const std::vector<double>& values, bool may_repeat) {
    const auto falls = [&](double a, double b) { return !(b > a || (may_repeat && b == a)); };
    return std::ranges::adjacent_find(values, falls) == values.end() && values.back() > values.front() &&
           std::isfinite(values.back() - values.front());
}

bool could_be_signal(const Variable& variable) {
    return !variable.numbers.empty() && length_of(variable) >= fewest_samples && width_of(variable) <= most_channels &&
           (width_of(variable) > 1 || !only_rises(variable.numbers, is_time_name(variable.path)));
}

/// One that is named like an ECG, or else the largest.
const Variable& main_variable(const std::vector<Variable>& variables, const std::string& origin) {
    size_t longest = 0;
    for (const Variable& variable : variables)
        longest = std::max(longest, could_be_signal(variable) ? length_of(variable) : 0);
    if (longest == 0) {
        throw InputError(ErrorCause::no_samples, origin,
                         fmt::format("no variable is a real vector or matrix of at least {} samples and at most {} "
                                     "channels; tables and other objects cannot be read",
                                     fewest_samples, most_channels));
    }
    return *std::ranges::max_element(variables, {}, [&](const Variable& variable) {
        const std::string path = lowercase(variable.path);
        const bool is_ecg = path.find("ecg") != std::string::npos || path.find("ekg") != std::string::npos;
        return std::tuple(could_be_signal(variable), is_ecg && length_of(variable) * shortest_share >= longest,
                          variable.numbers.size());
    });
}

void split(Variable& variable, std::vector<Signal>& signals) {
    const size_t width = width_of(variable);
    const bool is_in_rows = variable.rows < variable.columns;
    for (size_t i = 0; i < width; ++i) {
        Signal signal{variable.path, i, width, std::vector<double>(length_of(variable))};
        for (size_t sample = 0; sample < signal.values.size(); ++sample) {
            const double value = variable.numbers[is_in_rows ? sample * width + i : i * variable.rows + sample];
            signal.values[sample] = std::isfinite(value) ? value : missing_sample;
        }
        signals.push_back(std::move(signal));
    }
    variable.numbers = std::vector<double>();
}

void describe(const Workspace& workspace, Signal& signal, size_t variables) {
    // One name cannot be that of several channels, unless it lies in the same struct as just this one.
    const Variable* const names = workspace.describing(signal, name_keys);
    const std::string scope = signal.path.substr(0, signal.path.rfind('.') + 1);
    if (names != nullptr && names->texts.size() == signal.width &&
        (signal.width > 1 || variables == 1 || (!scope.empty() && names->path.starts_with(scope))))
        signal.name = names->texts[signal.index];
    signal.unit = workspace.text(signal, {"unit", "units", "physdim", "physicaldimension", "yunits"});

    // As in a WFDB header. A gain without a zero may be an amplifier's, and says nothing of the values.
    const double gain = workspace.number(signal, {"gain", "adcgain"}).value_or(0);
    const std::optional<double> zero = workspace.number(signal, {"adczero", "baseline"});
    if (zero && std::isnormal(gain) && std::isfinite(*zero)) {
        for (double& value : signal.values) value = (value - *zero) / gain;
    }
}

/// LabChart puts all channels and blocks end to end in `data`. The block with the most samples is read.
std::vector<Signal> labchart_signals(const Workspace& workspace, RecordInfo& info) {
    const Variable* const data = workspace.named("data");
    const Variable* const starts = workspace.named("datastart");
    const Variable* const ends = workspace.named("dataend");
    if (!data || !starts || !ends || starts->numbers.empty() || starts->numbers.size() != ends->numbers.size())
        return {};
    const size_t width = starts->rows;
    std::vector<double> sizes(starts->columns);
    for (size_t i = 0; i < starts->numbers.size(); ++i) sizes[i / width] += ends->numbers[i] - starts->numbers[i];
    const size_t block = std::ranges::max_element(sizes) - sizes.begin();
    if (sizes.size() > 1)
        info.warnings.push_back(
            fmt::format("{}: of {} blocks only the longest, {}, is read", info.origin, sizes.size(), block + 1));
    const auto item = [&](std::string_view key, size_t at) {
        const Variable* const list = workspace.named(key);
        return list && at < list->numbers.size() ? std::optional(list->numbers[at]) : std::nullopt;
    };
    const auto line = [&](std::string_view key, double number) {
        const Variable* const list = workspace.named(key);
        return list && number >= 1 && number <= static_cast<double>(list->texts.size())
                   ? list->texts[static_cast<size_t>(number) - 1]
                   : "";
    };
    std::vector<Signal> signals;
    for (size_t i = 0; i < width && signals.size() <= most_channels; ++i) {
        const size_t at = block * width + i;
        const double first = starts->numbers[at];
        const double last = ends->numbers[at];
        if (first < 0) continue;  // switched off in this block
        if (!(first >= 1 && first <= last && last <= static_cast<double>(data->numbers.size())))
            throw InputError("{}: 'datastart' and 'dataend' of channel {} lie outside 'data'", info.origin, i + 1);
        Signal signal{data->path,
                      i,
                      width,
                      {data->numbers.begin() + std::llround(first) - 1, data->numbers.begin() + std::llround(last)},
                      line("titles", static_cast<double>(i + 1)),
                      line("unittext", item("unittextmap", at).value_or(0)),
                      item("samplerate", at)};
        const double offset = item("scaleoffset", at).value_or(0);
        const double scale = item("scaleunits", at).value_or(1);
        for (double& value : signal.values) value = (value + offset) * scale;
        signals.push_back(std::move(signal));
    }
    return signals;
}

/// The one that the options name, or else the first that only rises.
void take_time(Layout& layout, const OpenOptions& options, RecordInfo& info) {
    const auto title = [](const Signal& s) {
        return !s.name.empty() ? s.name : s.width == 1 ? s.path : fmt::format("{} {}", s.path, s.index + 1);
    };
    const auto is_named_time = [](const Signal& s) { return is_time_name(s.name.empty() ? s.path : s.name); };
    std::vector<Signal> others;
    for (Signal& signal : layout.signals) {
        info.columns.push_back(title(signal));
        const bool rises = only_rises(signal.values, is_named_time(signal));
        const bool is_asked = lowercase(options.time_column) == lowercase(title(signal)) ||
                              options.time_column == std::to_string(info.columns.size());
        if (is_asked && !only_rises(signal.values, true))
            throw InputError("{}: '{}' cannot be the time, for it does not rise", info.origin, excerpt(title(signal)));

        // Steps of exactly 1 without a name count the samples.
        const bool is_counter =
            signal.values.back() - signal.values.front() == static_cast<double>(signal.values.size() - 1);
        const bool is_found =
            options.time_column.empty() && rises && (is_named_time(signal) || (!layout.time && !is_counter));
        if (is_asked || is_found) {
            signal.name = title(signal);
            layout.time = std::move(signal);
        } else if (!rises) {
            others.push_back(std::move(signal));
        }
    }
    layout.signals = std::move(others);
    if (!layout.time && !options.time_column.empty() && options.time_column != "none")
        throw InputError("{}: has no column '{}' to be the time", info.origin, excerpt(options.time_column));
}

}  // namespace

Layout find_signals(Workspace& workspace, const OpenOptions& options, RecordInfo& info) {
    Layout layout{labchart_signals(workspace, info)};
    if (!layout.signals.empty()) return layout;

    const Variable& main = main_variable(workspace.variables, info.origin);
    const size_t length = length_of(main);
    std::vector<std::string> taken;
    std::vector<std::string> left;
    for (Variable& variable : workspace.variables) {
        if (!variable.numbers.empty() && length_of(variable) == length &&
            layout.signals.size() + width_of(variable) <=
                most_channels + (&variable == &main ? layout.signals.size() : 0)) {
            if (could_be_signal(variable)) {
                taken.push_back(variable.path + (width_of(variable) == 1            ? ""
                                                 : variable.rows < variable.columns ? " (a channel a row)"
                                                                                    : " (a channel a column)"));
            }
            split(variable, layout.signals);
        } else if (could_be_signal(variable) && length_of(variable) * shortest_share >= length) {
            left.push_back(variable.path);
        }
    }
    for (Signal& signal : layout.signals) describe(workspace, signal, taken.size());
    take_time(layout, options, info);
    if (layout.signals.empty()) throw InputError(ErrorCause::no_samples, info.origin, "has times, and no signal");
    info.guesses.push_back(
        {"layout", fmt::format("{}", fmt::join(taken, ", ")),
         fmt::format("'{}' looks most like a signal, and its longer side is taken for time", main.path)});
    if (!left.empty()) {
        info.warnings.push_back(fmt::format("{}: left out {} of another length than '{}', such as '{}'", info.origin,
                                            left.size() == 1 ? "an array" : fmt::format("{} arrays", left.size()),
                                            excerpt(main.path), excerpt(left[0])));
    }
    return layout;
}

}  // namespace tactus::mat
