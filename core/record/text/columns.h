// Tells a table's time, counter and signal columns apart.
#pragma once

#include "core/record/text/table.h"
#include "core/signal/channel.h"

namespace tactus::text {

enum class Role : uint8_t { signal, time, counter };

struct Column {
    Role role = Role::signal;
    Channel channel;               ///< of a signal
    std::optional<double> tick_s;  ///< of a time, where its title or spelling gives it
};

/// By its title, and without one by its values.
Column describe_column(const Table& table, size_t index);

}  // namespace tactus::text
