// Finds the variables of a MATLAB file that describe a signal, by their usual names.
#pragma once

#include <initializer_list>
#include <optional>

#include "core/record/formats.h"
#include "core/record/mat/variable.h"

namespace tactus::mat {

/// Loads the module, and has it decode the file. Throws InputError.
std::vector<Variable> read_variables(const std::filesystem::path& path);

/// In lower case and without underscores, as key_of() gives them.
using Keys = std::initializer_list<std::string_view>;

/// The last name in a path: `SampleRate` of `info(2).SampleRate{1}`.
std::string leaf_of(std::string_view path);
std::string key_of(std::string_view path);
bool is_among(std::string_view key, Keys keys);

/// A row or a column of a variable.
struct Signal {
    std::string path;
    size_t index = 0;  ///< among the variable's `width` channels
    size_t width = 1;
    std::vector<double> values;
    std::string name;  ///< empty unless the file gives one; so is the unit
    std::string unit;
    std::optional<double> rate_hz;
};

class Workspace {
public:
    explicit Workspace(std::vector<Variable> all);

    /// The one with such a key that suits `signal` best: one with its name, as in `fs_ecg`, or else the nearest in the
    /// tree of structs. It has one value, or one for each of the signal's channels.
    const Variable* describing(const Signal& signal, Keys keys) const;

    /// The signal's own value of that variable.
    std::optional<double> number(const Signal& signal, Keys keys) const;
    std::string text(const Signal& signal, Keys keys) const;

    /// The first with that key.
    const Variable* named(std::string_view key) const;

    std::vector<Variable> variables;

private:
    /// Lists such as `labels{1}`, `labels{2}` and `leads(1).name`, `leads(2).name`, each as one variable.
    std::vector<Variable> lists_;
};

/// The channels of the record, and the vector that may be their time.
struct Layout {
    std::vector<Signal> signals;
    std::optional<Signal> time;
};

/// Takes the numbers out of the variables that it picks, and adds guesses and warnings.
Layout find_signals(Workspace& workspace, const OpenOptions& options, RecordInfo& info);

/// Gives each signal its rate, from the options, a variable or the time. Throws UnknownRate.
void find_rates(const Workspace& workspace, const OpenOptions& options, Layout& layout, RecordInfo& info);

}  // namespace tactus::mat
