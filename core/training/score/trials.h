// Runs the beat and wave scores over public databases.
#pragma once

#include <functional>

#include "core/analysis/models.h"
#include "core/training/score/score.h"

namespace tactus {

/// One public database, analysed one way.
struct Trial {
    std::string_view name;
    std::string_view folder;
    std::string_view annotator;
    std::string_view lead;  ///< empty for all
    bool live = false;
    bool judges_waves = false;
    bool judges_classes = false;
    bool judges_runs = false;
};

inline constexpr std::array<Trial, 15> trials{{
    {.name = "mitdb", .folder = "mitdb", .annotator = "atr", .lead = "0", .judges_classes = true},
    {.name = "mitdb-both-leads", .folder = "mitdb", .annotator = "atr", .judges_classes = true},
    {.name = "mitdb-live", .folder = "mitdb", .annotator = "atr", .lead = "0", .live = true, .judges_classes = true},
    {.name = "svdb", .folder = "svdb", .annotator = "atr", .lead = "0", .judges_classes = true},
    {.name = "svdb-both-leads", .folder = "svdb", .annotator = "atr", .judges_classes = true, .judges_runs = true},
    {.name = "svdb-live", .folder = "svdb", .annotator = "atr", .live = true, .judges_classes = true},
    {.name = "mitdb-beats-only", .folder = "mitdb", .annotator = "atr"},
    {.name = "noisy", .folder = "noisy", .annotator = "atr", .lead = "0", .judges_classes = true},
    {.name = "noisy-both-leads", .folder = "noisy", .annotator = "atr", .judges_classes = true},
    {.name = "nsrdb", .folder = "nsrdb", .annotator = "atr", .lead = "0"},
    {.name = "qtdb", .folder = "qtdb", .annotator = "atr", .lead = "0"},
    {.name = "ludb-waves", .folder = "ludb", .annotator = "ii", .lead = "ii", .judges_waves = true},
    {.name = "qtdb-waves", .folder = "qtdb", .annotator = "q1c", .lead = "0", .judges_waves = true},
    {.name = "ludb-all-leads", .folder = "ludb", .annotator = "ii", .judges_waves = true},
    {.name = "qtdb-both-leads", .folder = "qtdb", .annotator = "q1c", .judges_waves = true},
}};

/// The headers in a folder that have annotations by `annotator`, in order. There must be one.
std::vector<std::filesystem::path> annotated_records(const std::filesystem::path& folder, std::string_view annotator);

/// Gives the models to use on a record, or null for the printed method.
using ModelChoice = std::function<const Models*(const std::filesystem::path& header)>;

Score run_trial(const Trial& trial, const std::filesystem::path& data, const ModelChoice& models_for);

}  // namespace tactus
