#include "core/record/dicom/elements.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/record/clinical/identity.h"
#include "core/record/module_loader.h"

namespace tactus::dicom {

const Codec& codec(std::string_view origin) {
    return *static_cast<const Codec*>(module_symbol("dicom", codec_symbol, origin));
}

const Element& element(const DataSet& data, Tag tag) {
    static const Element absent;
    const auto found = std::ranges::find(data, tag, &Element::tag);
    return found == data.end() ? absent : *found;
}

std::string text(const DataSet& data, Tag tag) {
    std::string value = element(data, tag).value;
    std::erase(value, '\r');
    return std::string(trimmed(clinical::printable(value, true)));
}

std::vector<double> numbers(const DataSet& data, Tag tag) {
    std::vector<double> all;
    for (const std::string_view word : split_words(element(data, tag).value, "\\ ")) {
        const std::optional<double> value = parse_number(word);
        if (!value) return {};
        all.push_back(*value);
    }
    return all;
}

std::optional<double> number(const DataSet& data, Tag tag) {
    const std::vector<double> all = numbers(data, tag);
    return all.empty() ? std::nullopt : std::optional(all[0]);
}

const DataSet& first_item(const DataSet& data, Tag tag) {
    static const DataSet absent;
    const std::vector<DataSet>& items = element(data, tag).items;
    return items.empty() ? absent : items[0];
}

}  // namespace tactus::dicom
