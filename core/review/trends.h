// Ectopy, ST and QTc over the course of a record.
#pragma once

#include "core/corrections/interpretation.h"
#include "core/record/record.h"

namespace tactus::review {

/// A value for each step of time; missing where there is none.
struct Trends {
    double step_s = 0;
    std::vector<double> ventricular;  ///< beats
    std::vector<double> supraventricular;
    std::vector<double> st_mv;  ///< these two are medians of the N and S beats
    std::vector<double> qtc_ms;
};

/// ST is that of the beats whose marks are on `st_lead`.
Trends trends_of(const Interpretation& interpretation, const RecordInfo& info, std::optional<size_t> st_lead);

}  // namespace tactus::review
