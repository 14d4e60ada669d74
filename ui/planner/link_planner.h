// The link planner's dialog.
#pragma once

#include <functional>

#include "device/protocol/source_spec.h"

class QDialog;
class QString;
class QWidget;

namespace tactus::ui {

/// The plan and the experiment. If `device` is a node, a choice can be applied to it: `apply` gets it with the new
/// settings, and may throw InputError. The dialog deletes itself.
QDialog* make_link_planner(const SourceSpec* device, const QString& name, std::function<void(const SourceSpec&)> apply,
                           QWidget* parent);

}  // namespace tactus::ui
