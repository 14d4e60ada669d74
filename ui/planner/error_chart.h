// Charts the error of each interpolation order.
#pragma once

#include <QWidget>

#include <optional>

#include "core/reconstruction/order.h"

namespace tactus::ui {

/// Each order's error against samples a cycle, at the peak and at the baseline.
class ErrorChart : public QWidget {
public:
    /// Rings that order's two errors there; nothing if it is empty.
    virtual void point_at(Order order, std::optional<double> samples_per_cycle) = 0;

    static ErrorChart* make();
};

}  // namespace tactus::ui
