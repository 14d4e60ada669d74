// The Bootstrap Icons that ui/CMakeLists.txt builds in, drawn in the theme's colours.
#pragma once

#include <QIcon>

#include "ui/shared/theme.h"

namespace tactus::ui {

/// `colour` is one of the theme's, which the icon then follows.
QIcon themed_icon(const char* name, const QColor& colour = colour::text);

QLabel* make_icon_label(const char* name, const QColor& colour, int side_px);

void draw_icon(QPainter& painter, const char* name, const QRect& square, const QColor& colour);

}  // namespace tactus::ui
