// A monotonic piecewise-linear map, such as from sample number to time.
#pragma once

#include <algorithm>
#include <vector>

namespace tactus {

/// A rising function made of straight pieces, such as the time of each sample. Beyond its ends it has a given slope.
class Curve {
public:
    struct Knot {
        double x;
        double y;
    };

    explicit Curve(double outer_slope) : outer_slope_(outer_slope) {}

    /// A knot that does not lie beyond the last in both is left out.
    void add(Knot knot) {
        if (knots_.empty() || (knot.x > knots_.back().x && knot.y > knots_.back().y)) knots_.push_back(knot);
    }

    /// These two need a knot.
    double at(double x) const { return follow(x, &Knot::x, &Knot::y, outer_slope_); }
    double where(double y) const { return follow(y, &Knot::y, &Knot::x, 1 / outer_slope_); }

    const std::vector<Knot>& knots() const { return knots_; }

private:
    double follow(double given, double Knot::*from, double Knot::*to, double slope) const {
        const auto after = std::ranges::upper_bound(knots_, given, {}, from);
        const Knot& near = after == knots_.begin() ? *after : after[-1];
        if (after != knots_.begin() && after != knots_.end()) {
            slope = ((*after).*to - near.*to) / ((*after).*from - near.*from);
        }
        return near.*to + slope * (given - near.*from);
    }

    double outer_slope_;
    std::vector<Knot> knots_;
};

}  // namespace tactus
