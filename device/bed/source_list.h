// The sources of one bed: their names, their state, and which of them a new one displaces.
#pragma once

#include <span>

#include "device/acquisition/delivery.h"
#include "device/acquisition/device_store.h"
#include "device/emulation/demo_nodes.h"

namespace tactus {

struct OpenSource {
    SourceSpec spec;  ///< an `auto:` source becomes what it has found
    std::string name;
    bool is_emulated = false;  ///< one of the demo's nodes
    SourceStatus status;
    std::optional<SourceSpec> searched_as;  ///< what it was until then

    /// Under either of its names.
    bool is(const SourceSpec& other) const {
        return spec.device() == other.device() || (searched_as && searched_as->device() == other.device());
    }

    bool is_real_device() const { return spec.protocol().has_link() && !is_emulated; }
};

/// Null if it is not among them.
const OpenSource* find_source(std::span<const OpenSource> sources, SourceId id);
const OpenSource* find_source(std::span<const OpenSource> sources, const SourceSpec& spec);

/// A simulation or a replay does so only while no real device is open.
bool stands_for_patient(const OpenSource& source, std::span<const OpenSource> sources);

class SourceList {
public:
    const std::vector<OpenSource>& all() const { return sources_; }

    /// Grows whenever a source is added, dropped or renamed.
    int version() const { return version_; }

    /// A device that is open already is opened anew. A real device takes the place of any simulation or replay, so
    /// that the two are not confused.
    std::vector<SourceId> displaced_by(std::span<const SourceSpec> specs, std::optional<SourceId> replaced) const;

    void add(SourceId id, const SourceSpec& spec);
    void drop(SourceId id);
    void update(std::span<const SourceStatus> statuses);
    void set_known_devices(std::vector<KnownDevice> devices);

    /// In milliseconds, as an address has it. Throws InputError if it is too long.
    void set_lag(SourceId id, double lag_ms);

    /// Null ends the demo's nodes.
    void set_demo(std::unique_ptr<DemoNodes> demo) { demo_ = std::move(demo); }

private:
    const DemoNodes::Node* demo_node(const SourceSpec& spec) const;
    std::string name_of(const OpenSource& source) const;

    std::vector<OpenSource> sources_;
    std::vector<KnownDevice> known_;
    std::unique_ptr<DemoNodes> demo_;
    int version_ = 0;
};

}  // namespace tactus
