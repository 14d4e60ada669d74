#include "device/bed/source_list.h"

#include <fmt/core.h>

#include <algorithm>

namespace tactus {

const OpenSource* find_source(std::span<const OpenSource> sources, SourceId id) {
    const auto found = std::ranges::find(sources, id, [](const OpenSource& open) { return open.status.id; });
    return found == sources.end() ? nullptr : &*found;
}

const OpenSource* find_source(std::span<const OpenSource> sources, const SourceSpec& spec) {
    const auto found = std::ranges::find_if(sources, [&](const OpenSource& open) { return open.is(spec); });
    return found == sources.end() ? nullptr : &*found;
}

bool stands_for_patient(const OpenSource& source, std::span<const OpenSource> sources) {
    return source.is_real_device() || std::ranges::none_of(sources, &OpenSource::is_real_device);
}

std::vector<SourceId> SourceList::displaced_by(std::span<const SourceSpec> specs,
                                               std::optional<SourceId> replaced) const {
    const bool adds_device =
        std::ranges::any_of(specs, [](const SourceSpec& spec) { return spec.protocol().has_link(); });
    const bool adds_real_device = std::ranges::any_of(
        specs, [&](const SourceSpec& spec) { return spec.protocol().has_link() && !demo_node(spec); });
    std::vector<SourceId> displaced;
    for (const OpenSource& source : sources_) {
        const bool same_address = std::ranges::count(specs, source.spec.address(), &SourceSpec::address) > 0;
        const bool makes_way = source.is_emulated                  ? same_address || adds_real_device
                               : source.spec.protocol().has_link() ? same_address
                                                                   : adds_device;
        if (source.status.id == replaced || makes_way) displaced.push_back(source.status.id);
    }
    return displaced;
}

void SourceList::add(SourceId id, const SourceSpec& spec) {
    OpenSource& source = sources_.emplace_back(OpenSource{spec, {}, demo_node(spec) != nullptr, {.id = id}});
    source.name = name_of(source);
    ++version_;
}

void SourceList::drop(SourceId id) {
    std::erase_if(sources_, [&](const OpenSource& open) { return open.status.id == id; });
    ++version_;
}

void SourceList::update(std::span<const SourceStatus> statuses) {
    for (OpenSource& source : sources_) {
        const auto status = std::ranges::find(statuses, source.status.id, &SourceStatus::id);
        if (status == statuses.end()) continue;
        source.status = *status;
        if (source.searched_as || status->found.empty() || !source.spec.protocol().has_link()) continue;
        source.searched_as = std::exchange(source.spec, SourceSpec::parse(status->found));
        source.name = name_of(source);
        ++version_;
    }
}

void SourceList::set_known_devices(std::vector<KnownDevice> devices) {
    known_ = std::move(devices);
    for (OpenSource& source : sources_) {
        const std::string name = name_of(source);
        if (std::exchange(source.name, name) != name) ++version_;
    }
}

void SourceList::set_lag(SourceId id, double lag_ms) {
    for (OpenSource& source : sources_) {
        if (source.status.id == id) source.spec.set("lag", fmt::format("{:.1f}", lag_ms));
    }
}

const DemoNodes::Node* SourceList::demo_node(const SourceSpec& spec) const {
    if (!demo_) return nullptr;
    const auto& nodes = demo_->nodes();
    const auto node =
        std::ranges::find(nodes, spec.address(), [](const DemoNodes::Node& n) { return n.source.address(); });
    return node == nodes.end() ? nullptr : &*node;
}

std::string SourceList::name_of(const OpenSource& source) const {
    const SourceSpec& spec = source.spec;
    if (const DemoNodes::Node* node = demo_node(spec)) return node->name;
    for (const KnownDevice& known : known_) {
        if (source.is(known.source) && !known.name.empty()) return known.name;
    }
    const Protocol& protocol = spec.protocol();
    if (protocol.address.kind == Setting::Kind::record) return std::filesystem::path(spec.address()).filename();
    const bool is_any_device = protocol.name == "text" || protocol.name == "auto" || protocol.name == "lsl";
    return is_any_device ? spec.address() : std::string(protocol.title);
}

}  // namespace tactus
