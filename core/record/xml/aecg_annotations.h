// Reads the times and the annotations of an HL7 aECG series.
#pragma once

#include "core/record/xml/document.h"

namespace tactus::xml {

/// Turns aECG's two kinds of time into seconds of the record.
struct SeriesClock {
    std::optional<StartTime> record_start;
    double series_start_s = 0;

    /// Of an element with a time stamp, or with a time and its unit from the series' start.
    std::optional<double> time_s(pugi::xml_node node, bool is_absolute) const;
};

/// Of an element with a value and a unit of time.
std::optional<double> seconds_of(pugi::xml_node quantity);

/// As in "V1" for MDC_ECG_LEAD_V1, or the original text if the code has one.
std::string lead_name(pugi::xml_node code);

/// A time in which a lead had no signal; all leads, if the name is empty.
struct LeadGap {
    std::string lead;
    TimeSpan span;
};

/// Adds beats, rhythms and statements. Measurements and the bounds of waves are left out.
std::vector<LeadGap> read_annotations(pugi::xml_node series, const SeriesClock& clock, std::vector<Annotation>& out);

}  // namespace tactus::xml
