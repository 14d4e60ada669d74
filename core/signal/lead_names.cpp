#include "core/signal/lead_names.h"

#include <algorithm>

#include "core/base/text.h"

namespace tactus {

std::optional<size_t> standard_lead_named(std::string_view name) {
    static constexpr std::array fillers{"ecg", "ekg",        "lead",      "mdc",        "ableitung",
                                        "abl", "derivation", "einthoven", "goldberger", "wilson"};
    static constexpr std::array<std::string_view, lead::count> spellings{"i mli di d1 l1",
                                                                         "ii mlii dii d2 l2",
                                                                         "iii mliii diii d3 l3",
                                                                         "avr vr",
                                                                         "avl vl",
                                                                         "avf vf",
                                                                         "v1 c1",
                                                                         "v2 c2",
                                                                         "v3 c3",
                                                                         "v4 c4",
                                                                         "v5 c5",
                                                                         "v6 c6"};
    const std::string lower = lowercase(name);

    // The Cabrera order has aVR upside down.
    if (lower.starts_with('-') || lower.find(" -avr") != std::string::npos) return std::nullopt;
    std::vector<std::string_view> words = split_words(lower, " _-.,:()[]");
    for (std::string_view& word : words) {
        for (const std::string_view filler : fillers) {
            if (word.starts_with(filler)) word.remove_prefix(filler.size());
        }
    }
    std::erase(words, std::string_view());
    for (size_t place = 0; place < spellings.size() && words.size() == 1; ++place) {
        if (std::ranges::count(split_words(spellings[place]), words[0]) > 0) return place;
    }
    return std::nullopt;
}

}  // namespace tactus
