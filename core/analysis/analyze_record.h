// Runs the analysis over a whole record.
#pragma once

#include <functional>

#include "core/analysis/analyzer.h"
#include "core/base/input_error.h"
#include "core/record/record.h"

namespace tactus {

/// The channels to analyse for a `--lead` choice. Refuses rates that PPD cannot use, and takes 16 leads at most.
std::vector<size_t> leads_to_analyze(const RecordInfo& info, std::string_view choice);

/// The same, but of more than 16 it takes those that show the most beats in the first half minute.
std::vector<size_t> leads_to_analyze(Record& record, std::string_view choice);

/// Throws InputError if a lead has too few samples a second for so fast a heart.
void check_rates(const RecordInfo& info, std::span<const size_t> leads, PatientType type);

/// Is told that the findings up to a cut have been delivered, but for these events, which end at a cut for now.
using CutReached = std::function<void(double cut_s, std::span<const Event> held_events)>;

/// Streams a record through PPD, in blocks of 40 ms if it is live. Marks name their lead by its channel number.
/// Unless live, beats come two hours at a time, after their second pass. They come only when complete, and events only
/// with their end. `deliver` is called on this thread.
void analyze_record(Record& record, std::span<const size_t> leads, const AnalyzerOptions& options,
                    const std::function<void(const Findings&)>& deliver, const CutReached& cut_reached = {});

std::vector<Beat> find_beats(Record& record, std::span<const size_t> leads, const AnalyzerOptions& options = {});

InputError no_rhythms_in_sound(const RecordInfo& info);

/// Puts events in the order in which they start, and tells lead-off from other gaps.
void settle_events(std::vector<Event>& events, const RecordInfo& info);

/// Each with its end, in the order in which they start. All leads are marked, as at the bedside. With none, a strap's
/// intervals are judged. Throws InputError for heart sound.
std::vector<Event> find_events(Record& record, std::span<const size_t> leads, AnalyzerOptions options = {});

}  // namespace tactus
