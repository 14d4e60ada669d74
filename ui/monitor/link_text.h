#pragma once

#include <QString>

#include "device/acquisition/delivery.h"

namespace tactus::ui {

/// A few words, for the bar.
QString link_summary(const SourceStatus& status);

/// What is wrong and what to do about it; empty while all is well.
QString link_notice(const SourceStatus& status);

}  // namespace tactus::ui
