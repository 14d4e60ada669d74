// The ways to interpolate between samples, and their names.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace tactus {

/// The degree of the polynomial that joins samples, or the windowed sinc that stands for the ideal.
enum class Order : uint8_t { hold, linear, quadratic, cubic, sinc };

inline constexpr std::array polynomial_orders{Order::hold, Order::linear, Order::quadratic, Order::cubic};
inline constexpr std::array<std::string_view, 5> order_names{"0", "1", "2", "3", "sinc"};
inline constexpr std::array<std::string_view, 5> order_titles{"Zero order", "First order", "Second order",
                                                              "Third order", "Windowed sinc"};

/// Third order for a name that is not known.
constexpr Order order_named(std::string_view name) {
    const auto* found = std::ranges::find(order_names, name);
    return found == order_names.end() ? Order::cubic : static_cast<Order>(found - order_names.begin());
}

}  // namespace tactus
