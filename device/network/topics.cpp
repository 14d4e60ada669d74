#include "device/network/topics.h"

#include <QByteArray>

#include <mosquitto.h>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr std::string_view root = "tactus/";

bool is_plain_text(std::string_view text) {
    return mosquitto_validate_utf8(text.data(), static_cast<int>(text.size())) == MOSQ_ERR_SUCCESS;
}

}  // namespace

void check_bed_name(std::string_view name) {
    if (trimmed(name).empty()) throw InputError("a bed's name cannot be empty");
    if (name.size() > longest_bed_name_bytes)
        throw InputError("the bed's name '{}' is over {} bytes long", excerpt(name), longest_bed_name_bytes);
    if (!is_plain_text(name)) throw InputError("the bed's name '{}' is not plain text in UTF-8", excerpt(name));
}

std::string escaped_bed_name(std::string_view name) {
    const bool is_only_dots = name.find_first_not_of('.') == std::string_view::npos;
    std::string escaped;
    for (const char letter : name) {
        const bool is_special = is_only_dots || std::string_view("/+#%").find(letter) != std::string_view::npos;
        escaped += is_special ? fmt::format("%{:02X}", static_cast<int>(letter)) : std::string(1, letter);
    }
    return escaped;
}

std::string bed_topic(std::string_view bed, std::string_view rest) {
    return fmt::format("{}{}/{}", root, escaped_bed_name(bed), rest);
}

std::optional<BedTopic> read_bed_topic(std::string_view topic) {
    const size_t slash = topic.find('/', root.size());
    if (!topic.starts_with(root) || slash == std::string_view::npos) return std::nullopt;
    const std::string level(topic.substr(root.size(), slash - root.size()));
    std::string bed = QByteArray::fromPercentEncoding(QByteArray::fromStdString(level)).toStdString();
    if (trimmed(bed).empty() || bed.size() > longest_bed_name_bytes || !is_plain_text(bed) ||
        escaped_bed_name(bed) != level)
        return std::nullopt;
    return BedTopic{std::move(bed), std::string(topic.substr(slash + 1))};
}

}  // namespace tactus
