// What a bed remembers between runs.
#pragma once

#include "core/filter/display_filter.h"
#include "core/monitor/alarm_limits.h"
#include "device/bed/settings_file.h"
#include "device/bed/source_list.h"

namespace tactus {

/// A value that cannot be read is the usual one. A bed with a name has limits of its own, once any were stored for it.
AlarmLimits stored_limits(const SettingsFile& settings, std::string_view bed = {});
void store_limits(const AlarmLimits& limits, SettingsFile& settings, std::string_view bed = {});

/// The built-in ones, and then those that were saved.
std::vector<AlarmProfile> stored_profiles(const SettingsFile& settings);

/// Replaces a saved one of that name, in any letter case. Throws InputError for a built-in one's name, or none.
void store_profile(const AlarmProfile& profile, SettingsFile& settings);
void forget_profile(std::string_view name, SettingsFile& settings);

FilterChoice stored_filter(const SettingsFile& settings);
void store_filter(FilterChoice filter, SettingsFile& settings);

/// The real devices that were open last.
std::vector<SourceSpec> stored_sources(const SettingsFile& settings, const DeviceStore& store);
void store_sources(std::span<const OpenSource> sources, SettingsFile& settings);

}  // namespace tactus
