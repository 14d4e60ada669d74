// Spells alarm limits as NAME=VALUE, for the command line and the settings file.
#pragma once

#include "core/monitor/alarm_limits.h"

namespace tactus {

/// Makes one change. Throws InputError, and changes nothing, if it is not allowed.
void change_limit(AlarmLimits& limits, std::string_view change);

/// All of them, in order; `profile=NAME` is a change too. Also throws if a low limit is then not under its high one.
AlarmLimits changed_limits(AlarmLimits limits, std::span<const std::string> changes,
                           std::span<const AlarmProfile> profiles = {});

/// What turns the usual limits of their patient type into these.
std::vector<std::string> changes_in(const AlarmLimits& limits);

std::string describe_limits();

}  // namespace tactus
