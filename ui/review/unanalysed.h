// Marks the part of a record that awaits its analysis, lest it be taken for one in which nothing happened.
#pragma once

#include "ui/paper/ecg_paper.h"
#include "ui/review/document.h"

namespace tactus::ui {

/// Hatches what of it lies on the axis, and names it where there is room.
void draw_unanalysed(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Document& document);

/// As in "Not analysed yet from 14:00:00". Empty if nothing awaits analysis.
QString unanalysed_text(const Document& document);

/// For a list with nothing in it: `usual`, unless it is too early to say that.
QString empty_list_text(const Document& document, const QString& usual);

}  // namespace tactus::ui
