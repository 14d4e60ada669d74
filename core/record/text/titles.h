// What a column's title says: a channel's name and unit, or that it is the time.
#pragma once

#include "core/signal/channel.h"

namespace tactus::text {

/// `mV` for `millivolts` or `MV`. Empty for what is no voltage.
std::optional<std::string> voltage_unit(std::string_view text);

/// The length of `ms`, `minutes` or `0.004 sec`. Empty for what is no time.
std::optional<double> seconds_in(std::string_view text);

/// `II [mV]`, `II (millivolts)` and `II_mV` are all lead II in mV; `ECG (Lead II)` is a name alone.
Channel channel_titled(std::string_view title);

bool is_time_title(std::string_view title);

/// The length of a tick, where the title ends in a unit of time.
std::optional<double> tick_in_title_s(std::string_view title);

/// It numbers the rows or the packets.
bool is_counter_title(std::string_view title);

/// It heads the intervals between beats.
bool is_interval_title(std::string_view title);

/// It heads what a person has typed at some rows.
bool is_marker_title(std::string_view title);

}  // namespace tactus::text
