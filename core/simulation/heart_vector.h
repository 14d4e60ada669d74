// Projects the simulated heart's dipole onto the twelve leads.
#pragma once

#include <array>
#include <string_view>

namespace tactus {

/// The heart's dipole in mV: x to the patient's left, y to the feet, z to the front.
struct HeartVector {
    double x = 0, y = 0, z = 0;

    HeartVector& operator+=(const HeartVector& other) {
        x += other.x;
        y += other.y;
        z += other.z;
        return *this;
    }

    HeartVector operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
    double along(const HeartVector& axis) const { return x * axis.x + y * axis.y + z * axis.z; }
};

struct StandardLead {
    std::string_view name;
    HeartVector axis;
};

/// The limb axes are those of Einthoven's triangle, so III = II - I and the augmented leads follow from them.
inline constexpr std::array<StandardLead, 12> standard_leads{{
    {"I", {1, 0, 0}},
    {"II", {0.5, 0.866, 0}},
    {"III", {-0.5, 0.866, 0}},
    {"aVR", {-0.75, -0.433, 0}},
    {"aVL", {0.75, -0.433, 0}},
    {"aVF", {0, 0.866, 0}},
    {"V1", {-0.45, 0, 1.05}},
    {"V2", {0.1, 0, 1.65}},
    {"V3", {0.75, 0.2, 1.35}},
    {"V4", {1.25, 0.35, 0.75}},
    {"V5", {1.3, 0.3, 0.15}},
    {"V6", {1.1, 0.2, -0.2}},
}};

}  // namespace tactus
