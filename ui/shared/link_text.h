// Words the state of a link.
#pragma once

#include <QString>

#include "device/acquisition/delivery.h"

namespace tactus::ui {

bool is_too_slow(const SourceStatus& status);

QString link_state_name(const SourceStatus& status);

/// A few words, for the bar.
QString link_summary(const SourceStatus& status);

/// The battery, and how well the clock is known.
QString link_brief(const SourceStatus& status);

/// What is wrong and what to do about it; empty while all is well.
QString link_notice(const SourceStatus& status);

}  // namespace tactus::ui
