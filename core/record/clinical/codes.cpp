#include "core/record/clinical/codes.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/record/edf/edf_format.h"

namespace tactus::clinical {
namespace {

constexpr auto leads = std::to_array<Lead>(
    {{1, "I"},    {2, "II"},   {61, "III"}, {62, "aVR"}, {63, "aVL"}, {64, "aVF"}, {3, "V1"},   {4, "V2"},
     {5, "V3"},   {6, "V4"},   {7, "V5"},   {8, "V6"},   {9, "V7"},   {66, "V8"},  {67, "V9"},  {10, "V2R"},
     {11, "V3R"}, {12, "V4R"}, {13, "V5R"}, {14, "V6R"}, {15, "V7R"}, {68, "V8R"}, {69, "V9R"}, {16, "X"},
     {17, "Y"},   {18, "Z"},   {19, "CC5"}, {20, "CM5"}, {131, "ES"}, {132, "AS"}, {133, "AI"}});

/// The first of a symbol is written.
constexpr auto beats = std::to_array<BeatCode>({
    {unclassified_beat, "10:8736", "MDC_ECG_BEAT_UNKNOWN", "Unclassifiable beat"},
    {unclassified_beat, "10:8192", "MDC_ECG_BEAT", "Heart beat"},
    {unclassified_beat, "10:8224", "MDC_ECG_BEAT_ABNORMAL", "Abnormal beat"},
    {unclassified_beat, "10:8240", "MDC_ECG_BEAT_DOMINANT", "Dominant beat"},
    {'N', "10:8208", "MDC_ECG_BEAT_NORMAL", "Normal beat (sinus beat, normal conduction)"},
    {'S', "10:8256", "MDC_ECG_BEAT_SV_P_C", "Supraventricular premature contraction"},
    {'A', "10:8272", "MDC_ECG_BEAT_ATR_P_C", "Atrial premature contraction (beat)"},
    {'J', "10:8288", "MDC_ECG_BEAT_JUNC_P_C", "Junctional (nodal) premature contraction"},
    {'a', "10:8304", "MDC_ECG_BEAT_ATR_P_C_ABERR", "Aberrated atrial premature beat (Ashman beat)"},
    {'V', "10:8336", "MDC_ECG_BEAT_V_P_C", "Ventricular premature contraction beat"},
    {'F', "10:8352", "MDC_ECG_BEAT_V_P_C_FUSION", "Fusion of ventricular and normal beat"},
    {'r', "10:8368", "MDC_ECG_BEAT_V_P_C_RonT", "R-on-T premature ventricular beat"},
    {'n', "10:8384", "MDC_ECG_BEAT_SV_ESC", "Supraventricular escape beat"},
    {'e', "10:8400", "MDC_ECG_BEAT_ATR_ESC", "Atrial escape beat"},
    {'j', "10:8416", "MDC_ECG_BEAT_JUNC_ESC", "Junctional (nodal) escape beat"},
    {'E', "10:8432", "MDC_ECG_BEAT_V_ESC", "Ventricular escape beat"},
    {'B', "10:8448", "MDC_ECG_BEAT_BB_BLK", "Bundle branch block beat"},
    {'L', "10:8464", "MDC_ECG_BEAT_LBB_BLK_COMP", "Left bundle branch block beat"},
    {'R', "10:8496", "MDC_ECG_BEAT_RBB_BLK_COMP", "Right bundle branch block beat"},
    {'/', "10:8704", "MDC_ECG_BEAT_PACED", "Paced beat"},
    {'f', "10:8720", "MDC_ECG_BEAT_PACED_FUS", "Pacemaker Fusion beat"},
    {'?', "10:8752", "MDC_ECG_BEAT_LEARN", "Pacemaker Learning beat"},
});

}  // namespace

const Lead* lead_numbered(int number) {
    const auto* const found = std::ranges::find(leads, number, &Lead::number);
    return found == leads.end() ? nullptr : found;
}

const Lead* lead_named(std::string_view name) {
    const std::string lower = lowercase(name);
    std::vector<std::string_view> words = split_words(lower, " _()");
    std::erase_if(words, [](auto word) { return word == "lead" || word == "ecg" || word == "einthoven"; });
    if (words.size() != 1) return nullptr;
    const auto* const found = std::ranges::find(leads, words[0], [](const Lead& lead) { return lowercase(lead.name); });
    return found == leads.end() ? nullptr : found;
}

const BeatCode& beat_code(char symbol) {
    const auto* const found = std::ranges::find(beats, symbol, &BeatCode::symbol);
    return found == beats.end() ? beats[0] : *found;
}

std::optional<char> beat_symbol(std::string_view code) {
    for (const BeatCode& beat : beats) {
        if (code == beat.number || code == beat.reference) return beat.symbol;
    }
    return std::nullopt;
}

std::vector<Annotation> beats_and_comments(const RecordInfo& info) {
    std::vector<Annotation> all;
    for (const Annotation& a : with_notes(info.annotations, info.notes)) {
        if (a.beat_class()) {
            all.push_back({a.time_s, a.symbol});
        } else if (a.symbol != Annotation::comment && a.text.empty()) {
            all.push_back({.time_s = a.time_s, .text = std::string(edf::marker_prefix) + a.symbol});
        }
        if (!trimmed(a.text).empty()) all.push_back({a.time_s, Annotation::comment, a.text, a.duration_s});
    }
    return all;
}

Annotation from_comment(double time_s, double duration_s, std::string_view text) {
    if (text.starts_with(edf::marker_prefix) && text.size() == edf::marker_prefix.size() + 1)
        return {time_s, text.back()};
    return {time_s, is_rhythm_code(text) ? '+' : Annotation::comment, std::string(text), duration_s};
}

}  // namespace tactus::clinical
