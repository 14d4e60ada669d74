#include "core/analysis/variability_table.h"

#include <fmt/core.h>

#include "core/record/text/text_format.h"

namespace tactus {
namespace {

using Row = SegmentVariability;
using Value = std::optional<double>;

template <auto Member>
Value measure(const Row& row) {
    return row.measures.*Member;
}

template <auto Member>
Value by_lomb(const Row& row) {
    return row.measures.lomb.*Member;
}

Value heart_rate_bpm(const Row& row) {
    return row.measures.mean_nn_ms ? Value(60000 / *row.measures.mean_nn_ms) : std::nullopt;
}

constexpr auto columns = std::to_array<VariabilityColumn>({
    {"start_s", "Start", "s", 0, [](const Row& row) { return Value(row.segment.span.start_s); }},
    {"end_s", "End", "s", 0, [](const Row& row) { return Value(row.segment.span.end_s); }},
    {"intervals", "Intervals", "", 0, [](const Row& row) { return Value(row.intervals); }},
    {"corrected_percent", "Corrected", "%", 1, [](const Row& row) { return row.corrected_percent; }},
    {"mean_nn_ms", "Mean NN", "ms", 0, measure<&Variability::mean_nn_ms>},
    {"sdnn_ms", "SDNN", "ms", 1, measure<&Variability::sdnn_ms>},
    {"rmssd_ms", "RMSSD", "ms", 1, measure<&Variability::rmssd_ms>},
    {"pnn50_percent", "pNN50", "%", 1, measure<&Variability::pnn50_percent>},
    {"heart_rate_bpm", "Heart rate", "/min", 1, heart_rate_bpm},
    {"triangular_index", "Triangular index", "", 1, measure<&Variability::triangular_index>},
    {"sdann_ms", "SDANN", "ms", 1, measure<&Variability::sdann_ms>},
    {"vlf_ms2", "VLF", "ms²", 0, measure<&Variability::vlf_ms2>},
    {"lf_ms2", "LF", "ms²", 0, measure<&Variability::lf_ms2>},
    {"hf_ms2", "HF", "ms²", 0, measure<&Variability::hf_ms2>},
    {"lf_hf", "LF/HF", "", 2, measure<&Variability::lf_hf>},
    {"lf_nu", "LF", "n.u.", 1, measure<&Variability::lf_nu>},
    {"hf_nu", "HF", "n.u.", 1, measure<&Variability::hf_nu>},
    {"vlf_peak_hz", "VLF peak", "Hz", 3, measure<&Variability::vlf_peak_hz>},
    {"lf_peak_hz", "LF peak", "Hz", 3, measure<&Variability::lf_peak_hz>},
    {"hf_peak_hz", "HF peak", "Hz", 3, measure<&Variability::hf_peak_hz>},
    {"breaths_per_min", "Breathing", "/min", 1, [](const Row& row) { return row.breaths_per_min; }},
    {"sd1_ms", "SD1", "ms", 1, measure<&Variability::sd1_ms>},
    {"sd2_ms", "SD2", "ms", 1, measure<&Variability::sd2_ms>},
    {"sample_entropy", "Sample entropy", "", 2, measure<&Variability::sample_entropy>},
    {"dfa_alpha1", "DFA α1", "", 2, measure<&Variability::dfa_alpha1>},
    {"dfa_alpha2", "DFA α2", "", 2, measure<&Variability::dfa_alpha2>},
    {"deceleration_capacity_ms", "Deceleration capacity", "ms", 1, measure<&Variability::deceleration_capacity_ms>},
    {"lomb_vlf_ms2", "VLF, Lomb", "ms²", 0, by_lomb<&BandPowers::vlf_ms2>},
    {"lomb_lf_ms2", "LF, Lomb", "ms²", 0, by_lomb<&BandPowers::lf_ms2>},
    {"lomb_hf_ms2", "HF, Lomb", "ms²", 0, by_lomb<&BandPowers::hf_ms2>},
    {"lomb_lf_hf", "LF/HF, Lomb", "", 2, by_lomb<&BandPowers::lf_hf>},
    {"lomb_lf_nu", "LF, Lomb", "n.u.", 1, by_lomb<&BandPowers::lf_nu>},
    {"lomb_hf_nu", "HF, Lomb", "n.u.", 1, by_lomb<&BandPowers::hf_nu>},
    {"lomb_vlf_peak_hz", "VLF peak, Lomb", "Hz", 3, by_lomb<&BandPowers::vlf_peak_hz>},
    {"lomb_lf_peak_hz", "LF peak, Lomb", "Hz", 3, by_lomb<&BandPowers::lf_peak_hz>},
    {"lomb_hf_peak_hz", "HF peak, Lomb", "Hz", 3, by_lomb<&BandPowers::hf_peak_hz>},
});

}  // namespace

std::span<const VariabilityColumn> variability_columns() {
    return columns;
}

std::string_view breathing_source(const SegmentVariability& row) {
    return !row.breaths_per_min ? "" : row.is_breathing_derived ? "ecg" : "channel";
}

std::string variability_csv_titles() {
    std::string line = "record,segment,";
    for (const VariabilityColumn& column : columns) (line += column.name) += ',';
    return line + "breathing_from,warning\n";
}

std::string variability_csv_row(std::string_view record, const SegmentVariability& row) {
    std::string line = csv_text_cell(record) + ',' + csv_text_cell(row.segment.name) + ',';
    for (const VariabilityColumn& column : columns) {
        const int decimals = column.name == "intervals" ? 0 : std::max(3, column.shown_decimals + 2);
        if (const Value value = column.value(row)) line += fmt::format("{:.{}f}", *value, decimals);
        line += ',';
    }
    return fmt::format("{}{},{}\n", line, breathing_source(row), csv_text_cell(row.warning));
}

}  // namespace tactus
