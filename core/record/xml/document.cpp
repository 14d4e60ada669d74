#include "core/record/xml/document.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/xml/xml_format.h"

namespace tactus {
namespace {

/// Without recursion, which a deeply nested file would overflow.
template <typename Visit>
void for_each_descendant(pugi::xml_node node, const Visit& visit) {
    node.find_node([&](pugi::xml_node inner) {
        visit(inner);
        return false;
    });
}

void drop_prefix(pugi::xml_node node) {
    const std::string_view name = node.name();
    if (const size_t colon = name.find(':'); colon != std::string_view::npos)
        node.set_name(std::string(name.substr(colon + 1)).c_str());
}

}  // namespace

std::string xml::text_of(pugi::xml_node node) {
    std::string text;
    for_each_descendant(node, [&](pugi::xml_node inner) {
        const std::string_view part = trimmed(inner.value());
        if (!part.empty()) text.append(text.empty() ? "" : " ").append(part);
    });
    return text;
}

Match match_xml(std::string_view opening_bytes, std::string_view /*extension*/) {
    const std::string text = to_utf8(std::string(opening_bytes));
    const std::string_view start =
        std::string_view(text).substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!start.starts_with('<')) return Match::no;
    const std::string_view tag = start.substr(0, start.find_first_of(" \t\r\n>"));
    return tag == "<?xml" || tag.starts_with("<!") || tag.ends_with("AnnotatedECG") || tag.ends_with("RestingECG")
               ? Match::surely
               : Match::no;
}

std::unique_ptr<Record> open_xml(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    RecordInfo info{.origin = path.string(), .files = {path}};
    const std::string text = to_utf8(read_whole_file(path, xml::largest_file_bytes));
    pugi::xml_document document;
    const pugi::xml_parse_result result =
        document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (result.status == pugi::status_out_of_memory) throw InputError::out_of_memory(info.origin);
    if (!result) {
        const auto line = 1 + std::ranges::count(std::string_view(text).substr(0, result.offset), '\n');
        throw InputError(ErrorCause::damaged, info.origin,
                         fmt::format("line {}: the XML is damaged or cut short ({})", line, result.description()));
    }
    for_each_descendant(document, drop_prefix);

    // It may lie inside a message or an envelope.
    const auto named = [&](std::string_view name) {
        return document.find_node([&](pugi::xml_node node) { return node.name() == name; });
    };
    if (const pugi::xml_node root = named("AnnotatedECG")) return xml::read_aecg(root, std::move(info));
    if (const pugi::xml_node root = named("RestingECG")) return xml::read_muse(root, std::move(info));
    throw InputError("{}: XML with the root <{}>, which is neither HL7 aECG nor GE MUSE", info.origin,
                     excerpt(document.document_element().name()));
}

}  // namespace tactus
