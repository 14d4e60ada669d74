// What a bed remembers between runs, and how its alarm limits are named on the command line.
#pragma once

#include "core/monitor/patient_conditions.h"
#include "device/bed/settings_file.h"
#include "device/bed/source_list.h"

namespace tactus {

/// A value that cannot be read is the usual one.
AlarmLimits stored_limits(const SettingsFile& settings);
void store_limits(const AlarmLimits& limits, SettingsFile& settings);

/// Each change is `NAME=VALUE`. Throws InputError.
AlarmLimits changed_limits(AlarmLimits limits, std::span<const std::string> changes);
std::string describe_limits();

/// The real devices that were open last.
std::vector<SourceSpec> stored_sources(const SettingsFile& settings, const DeviceStore& store);
void store_sources(std::span<const OpenSource> sources, SettingsFile& settings);

}  // namespace tactus
