// The dialogs that calibrate a device or the screen.
#pragma once

#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QDialog;
class QWidget;

namespace tactus::ui {

enum class Calibrated { rate, gain };

/// Guides through measuring an open device, and hands the source with its new settings to `apply`.
QDialog* make_device_calibration(Calibrated what, BedView& bed, const OpenSource& source,
                                 std::function<void(const SourceSpec&)> apply, QWidget* parent);

/// Shows a line to hold a ruler against.
QDialog* make_screen_calibration(StoredDevices& devices, QWidget* parent);

}  // namespace tactus::ui
