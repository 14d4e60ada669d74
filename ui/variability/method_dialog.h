// Asks for the bands' edges and the smoothness of the trend.
#pragma once

#include <QWidget>

#include "core/analysis/study.h"

namespace tactus::ui {

/// `take` is given only what StudyChoice::check() allows. Bands that are left as `usual` are given as none.
void ask_for_method(const Bands& usual, const std::optional<Bands>& chosen, double lambda, QWidget* parent,
                    const std::function<void(std::optional<Bands>, double)>& take);

}  // namespace tactus::ui
