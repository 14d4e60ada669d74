#include "device/protocol/text/header.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "core/signal/channel.h"

namespace tactus {
namespace {

constexpr std::string_view letters_only_separators = " \t_-()[]/.,;:\"0123456789";

/// How the words of boot messages begin.
constexpr auto message_stems = std::to_array<std::string_view>(
    {"ready",    "start",    "init",    "boot",    "begin",   "setup",    "done",    "hello",   "hi",
     "welcome",  "connect",  "found",   "running", "wait",    "please",   "press",   "error",   "fail",
     "success",  "reset",    "version", "test",    "monitor", "calibrat", "loading", "enabled", "detected",
     "complete", "finished", "ok",      "is",      "the",     "demo"});

constexpr auto clock_words =
    std::to_array<std::string_view>({"t", "time", "timestamp", "millis", "micros", "ms", "us", "s", "n", "index",
                                     "count", "counter", "sample", "seq", "tick", "ticks"});

constexpr auto signal_words = std::to_array<std::string_view>(
    {"ecg",   "ekg",     "lead",   "i",      "ii",  "iii",      "avr", "avl",  "avf",  "mlii",  "ch",    "channel",
     "value", "voltage", "signal", "sensor", "raw", "filtered", "adc", "data", "left", "right", "chest", "mv"});

/// A short stem counts only as a whole word: "hi" begins "high", and "the" "thermistor".
bool has_message_word(const std::string& lower_line) {
    return std::ranges::any_of(split_words(lower_line, letters_only_separators), [](std::string_view word) {
        return std::ranges::any_of(message_stems, [&](std::string_view stem) {
            return stem.size() > 3 ? word.starts_with(stem) : word == stem;
        });
    });
}

/// `V1` and `A0` are names, and `AD8232` is a part number.
bool is_usual_name(const std::string& name) {
    constexpr size_t longest_short_name = 3;
    const std::string lower = lowercase(name);
    const std::vector<std::string_view> words = split_words(lower, letters_only_separators);
    return name.size() <= longest_short_name || guess_channel_kind(name, uncalibrated_unit) != ChannelKind::ecg ||
           names_a_clock(name) || (!words.empty() && std::ranges::count(signal_words, words[0]) > 0);
}

bool is_variable_name(const std::string& name) {
    return name[0] >= 'a' && name[0] <= 'z';
}

}  // namespace

std::vector<std::string> column_names_in(std::string_view line) {
    const bool is_sentence = line.ends_with('.') || line.find_first_of("!?") != std::string_view::npos;
    if (is_sentence || has_message_word(lowercase(line))) return {};

    // Between separators a name may hold blanks.
    const bool has_separators = line.find_first_of(",;\t") != std::string_view::npos;
    std::vector<std::string> names;
    for (const std::string_view word : split_words(line, has_separators ? ",;\t:\"" : " :\"")) {
        if (!trimmed(word).empty()) names.push_back(to_utf8(std::string(trimmed(word))));
    }
    const bool is_marked = (has_separators && names.size() > 1) || line.ends_with(':') || line.starts_with('"');
    if (is_marked || std::ranges::all_of(names, is_usual_name) || std::ranges::all_of(names, is_variable_name))
        return names;
    return {};
}

bool names_a_clock(std::string_view name) {
    const std::string lower = lowercase(name);
    const std::vector<std::string_view> words = split_words(lower, letters_only_separators);
    return !words.empty() && std::ranges::count(clock_words, words[0]) > 0;
}

}  // namespace tactus
