// Tells a table's time, counter and signal columns apart.
#pragma once

#include "core/record/text/table.h"
#include "core/signal/channel.h"

namespace tactus::text {

enum class Role : uint8_t {
    signal,
    time,
    counter,
    report  ///< a number now and then among a signal's rows, such as a heart rate
};

struct Column {
    Role role = Role::signal;
    Channel channel;               ///< of a signal
    std::optional<double> tick_s;  ///< of a time, where its title or spelling gives it
    bool is_guess = false;         ///< its values gave it that role, and not its title
};

/// By its title, and without one by its values.
Column describe_column(const Table& table, size_t index);

/// Of all. A column that rises is taken for the time only if no title names another.
std::vector<Column> describe_columns(const Table& table);

/// Its title, or else `column N`.
std::string column_name(const Table& table, size_t index);

}  // namespace tactus::text
