// Words times, events and results for the screen and the report.
#pragma once

#include <QString>

#include "core/filter/display_filter.h"
#include "core/record/start_time.h"
#include "core/review/episodes.h"

namespace tactus::ui {

/// `1:02:03`, or `2:03` within the first hour.
QString clock_text(double time_s, int decimals = 0);

/// The time of day where the start is known, and after the first 24 hours with its day, as in `14:03:22 d2`.
QString moment_text(double time_s, const std::optional<StartTime>& start, int decimals = 0);

/// The reverse, for hours and minutes with or without seconds. Of several such moments it takes the first.
std::optional<double> moment_in(const QString& text, const std::optional<StartTime>& start);

/// `2024-01-15 10:00:00`, or the time alone.
QString start_text(const StartTime& start);

QString length_text(double length_s);
QString event_title(EventKind kind);

/// Its beats, rate and length, as far as they say something of its kind.
QString episode_text(const review::Episode& episode);

/// The rate and the rhythms at a moment.
QString rhythm_text(const Interpretation& interpretation, std::span<const float> rates_bpm, double time_s);

QString edges_text(Band band);
QString band_text(Band band);

/// The notch and the baseline, each after a comma.
QString filter_extras_text(const FilterChoice& filter);

/// The band's edges say more than its name, where the rest leaves no room for both.
QString filter_text(const FilterChoice& filter);

}  // namespace tactus::ui
