// Remembers named and calibrated devices in devices.json.
#pragma once

#include <filesystem>

#include "device/protocol/source_spec.h"

namespace tactus {

struct KnownDevice {
    std::string name;
    SourceSpec source;
};

/// Null if that protocol at that address is not among them.
const KnownDevice* find_device(std::span<const KnownDevice> devices, const SourceSpec& source);

/// Throws InputError if another device has the name, other than the one that this was `formerly`.
void check_name_is_free(std::span<const KnownDevice> devices, const KnownDevice& device, const SourceSpec* formerly);

/// What the source sets itself stays.
SourceSpec with_calibration_of(const SourceSpec& known, SourceSpec source);

/// For what a search has found: it gets the other settings of the known device that it is, if there is one.
SourceSpec with_known_settings(std::span<const KnownDevice> devices, SourceSpec source);

/// The devices that the user has named or calibrated, and the screen's calibration, in one JSON file. Each call
/// reads the file, so the window and the command line see each other's changes. A damaged file throws InputError,
/// and is never written over.
class DeviceStore {
public:
    explicit DeviceStore(std::filesystem::path path = usual_path()) : path_(std::move(path)) {}
    static std::filesystem::path usual_path();
    const std::filesystem::path& path() const { return path_; }
    std::filesystem::path settings_path() const { return path_.parent_path() / "monitor.ini"; }
    std::filesystem::path corrections_folder() const { return path_.parent_path() / "corrections"; }

    std::vector<KnownDevice> devices() const;
    std::optional<KnownDevice> find(const SourceSpec& source) const;

    /// Replaces what was known of that protocol at that address, and what the device was `formerly`.
    void remember(const KnownDevice& device, const SourceSpec* formerly = nullptr) const;
    void forget(const SourceSpec& source) const;

    /// A remembered device by its name, or an address. A known device keeps its calibration unless that is given.
    SourceSpec resolve(std::string_view text) const;
    SourceSpec calibrated(SourceSpec source) const;

    /// How many times as many pixels a millimetre takes as the screen claims.
    double screen_factor() const;
    void set_screen_factor(double factor) const;

    static constexpr double lowest_screen_factor = 0.25;
    static constexpr double highest_screen_factor = 4;

private:
    std::filesystem::path path_;
};

}  // namespace tactus
