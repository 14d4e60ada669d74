// The menu of display filters, for the monitor and for Review.
#pragma once

#include <functional>

#include "core/filter/display_filter.h"

class QMenu;

namespace tactus::ui {

/// An empty choice is no filter at all, and is offered only if it is the first.
void fill_filter_menu(QMenu& menu, std::optional<FilterChoice> first,
                      const std::function<void(std::optional<FilterChoice>)>& choose);

}  // namespace tactus::ui
