// Declares and checks one setting of a source.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus {

struct Choice {
    std::string_view name;
    std::string_view title;
};

/// One thing that can be set on a source. The form, the source address and `--help` all come from this.
struct Setting {
    enum class Kind { number, whole_number, flag, choice, link, stream, record };

    std::string_view name;
    std::string_view title;
    Kind kind = Kind::number;
    double lowest = 0;
    double highest = 0;
    std::string_view unit;
    std::string_view usual;       ///< the default, spelt as in an address
    std::string_view when_unset;  ///< what happens where there is no default
    std::vector<Choice> choices;
    bool adjustable = false;  ///< can be changed while the source runs

    /// The value in its standard spelling; empty if it is not allowed.
    std::optional<std::string> read(std::string_view text) const;

    /// What is allowed, in words.
    std::string allowed() const;
};

/// The first choice is the default.
inline Setting choice_setting(std::string_view name, std::string_view title, const std::vector<Choice>& choices) {
    return {.name = name, .title = title, .kind = Setting::Kind::choice, .usual = choices[0].name, .choices = choices};
}

/// Off unless set.
inline Setting flag_setting(std::string_view name, std::string_view title) {
    return {.name = name, .title = title, .kind = Setting::Kind::flag, .usual = "off"};
}

}  // namespace tactus
