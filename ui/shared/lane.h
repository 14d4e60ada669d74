// Draws one live trace.
#pragma once

#include <QWidget>

#include "core/reconstruction/order.h"
#include "ui/shared/trace.h"

namespace tactus::ui {

struct LaneView {
    double pixels_per_s = 100;
    std::optional<double> pixels_per_mv;  ///< empty for automatic gain
    bool shows_marks = true;
    Order order = Order::cubic;
    bool shows_samples = false;
    bool is_top = false;  ///< of its stream or its column: it has a line for the beats' classes and the marks' names

    bool operator==(const LaneView&) const = default;
};

struct LaneState {
    bool stale = false;  ///< its source has stopped, and it is drawn grey
    bool still = false;  ///< it can be measured with the ruler
    std::optional<Quality> quality;

    /// A pulse or a breath that has stopped is not magnified until its noise looks like one.
    bool holds_gain = false;

    QString notice;  ///< why there is no trace
};

/// One trace, swept from left to right behind an erase bar. Only what has changed is painted again.
class Lane {
public:
    static constexpr int gutter_px = 76;

    /// The trace must outlive the lane. The remark stands under its name.
    static std::unique_ptr<Lane> make(const Trace& trace, const QString& remark = {});
    virtual ~Lane() = default;

    virtual QWidget& widget() = 0;
    virtual void set_view(const LaneView& view) = 0;

    virtual void set_state(const LaneState& state) = 0;

    /// Moves the erase bar to this sample.
    virtual void sweep_to(int64_t sample) = 0;

    /// Shows the samples before this one from left to right, with no erase bar among them.
    virtual void show_until(int64_t sample) = 0;

    /// These samples, or the marks on them, are not what they were.
    virtual void refresh(int64_t first, int64_t end) = 0;

    virtual void refit() = 0;
};

}  // namespace tactus::ui
