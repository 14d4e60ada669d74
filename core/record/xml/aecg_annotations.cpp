#include "core/record/xml/aecg_annotations.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/time_stamp.h"

namespace tactus::xml {
namespace {

/// Real files nest a peak in a wave in a beat in a rhythm.
constexpr int deepest_annotation = 8;

std::string_view code_at(pugi::xml_node node, const char* child) {
    return node.child(child).attribute("code").value();
}

template <typename Visit>
void for_each_annotation(pugi::xml_node parent, const Visit& visit) {
    for (const pugi::xml_node component : parent.children("component")) {
        if (const pugi::xml_node annotation = component.child("annotation")) visit(annotation);
    }
}

class AnnotationReader {
public:
    AnnotationReader(const SeriesClock& clock, std::vector<Annotation>& out) : clock_(clock), out_(out) {}

    void read(pugi::xml_node annotation, int depth) {
        const std::string_view kind = code_at(annotation, "code");
        const std::string_view value = code_at(annotation, "value");
        if (kind.starts_with("MDC_ECG_BEAT")) {
            if (const std::optional<double> time_s = beat_time_s(annotation)) {
                const std::optional<char> symbol = clinical::beat_symbol(value.empty() ? kind : value);
                out_.push_back({*time_s, symbol.value_or(clinical::unclassified_beat)});
            }
            return;
        }
        const std::optional<TimeSpan> span = span_of(annotation);
        if (value == no_signal_code && span) return add_gaps(annotation, *span);

        std::string text = value.empty() ? text_of(annotation.child("value")) : "";
        if (!value.empty() && !kind.starts_with("MDC_ECG_WAVC"))
            text = annotation.child("value").attribute("displayName").as_string(std::string(value).c_str());
        if (text.empty()) text = text_of(annotation.child("text"));
        if (!text.empty()) {
            const TimeSpan when = span.value_or(TimeSpan{clock_.series_start_s, clock_.series_start_s});
            out_.push_back(clinical::from_comment(when.start_s, when.end_s - when.start_s, text));
        }
        if (depth < deepest_annotation) for_each_annotation(annotation, [&](auto inner) { read(inner, depth + 1); });
    }

    std::vector<LeadGap> gaps;

private:
    static auto boundaries(pugi::xml_node annotation) {
        return at(annotation, "support/supportingROI").children("component");
    }

    std::optional<TimeSpan> span_of(pugi::xml_node annotation) const {
        for (const pugi::xml_node component : boundaries(annotation)) {
            const std::string_view code = code_at(component.child("boundary"), "code");
            if (!code.starts_with("TIME_")) continue;
            const pugi::xml_node value = at(component, "boundary/value");
            const auto time_s = [&](pugi::xml_node node) { return clock_.time_s(node, code == "TIME_ABSOLUTE"); };
            const std::optional<double> high = time_s(value.child("high"));
            for (const auto& low : {time_s(value), time_s(value.child("center")), time_s(value.child("low")), high}) {
                if (low) return TimeSpan{*low, std::max(*low, high.value_or(*low))};
            }
        }
        return std::nullopt;
    }

    /// The R wave's peak if it is marked, or else the middle of the QRS complex, or of the beat.
    std::optional<double> beat_time_s(pugi::xml_node beat) const {
        std::optional<TimeSpan> peak;
        std::optional<TimeSpan> complex;
        for_each_annotation(beat, [&](pugi::xml_node wave) {
            const std::string_view name = code_at(wave, "value");
            if (name != "MDC_ECG_WAVC_QRSWAVE" && name != "MDC_ECG_WAVC_RWAVE") return;
            if (!complex) complex = span_of(wave);
            for_each_annotation(wave, [&](pugi::xml_node point) {
                if (!peak && code_at(point, "value") == "MDC_ECG_WAVC_PEAK") peak = span_of(point);
            });
        });
        const std::optional<TimeSpan> span = peak ? peak : complex ? complex : span_of(beat);
        return span ? std::optional((span->start_s + span->end_s) / 2) : std::nullopt;
    }

    void add_gaps(pugi::xml_node annotation, TimeSpan span) {
        const size_t before = gaps.size();
        for (const pugi::xml_node component : boundaries(annotation)) {
            if (!code_at(component.child("boundary"), "code").starts_with("TIME_"))
                gaps.push_back({lead_name(at(component, "boundary/code")), span});
        }
        if (gaps.size() == before) gaps.push_back({"", span});
    }

    const SeriesClock& clock_;
    std::vector<Annotation>& out_;
};

}  // namespace

std::optional<double> SeriesClock::time_s(pugi::xml_node node, bool is_absolute) const {
    if (!is_absolute || node.attribute("unit")) {
        const std::optional<double> seconds = seconds_of(node);
        return seconds ? std::optional(series_start_s + *seconds) : std::nullopt;
    }
    const std::optional<StartTime> time = clinical::parse_time_stamp(node.attribute("value").value());
    return time && record_start ? std::optional(clinical::seconds_between(*record_start, *time)) : std::nullopt;
}

std::optional<double> seconds_of(pugi::xml_node quantity) {
    static constexpr auto per_second = std::to_array<std::pair<std::string_view, double>>(
        {{"s", 1}, {"ms", 1e3}, {"us", 1e6}, {"ns", 1e9}, {"min", 1.0 / 60}, {"h", 1.0 / 3600}});
    const std::optional<double> value = parse_number(trimmed(quantity.attribute("value").value()));
    for (const auto& [unit, count] : per_second) {
        if (value && lowercase(quantity.attribute("unit").as_string("s")) == unit) return *value / count;
    }
    return std::nullopt;
}

std::string lead_name(pugi::xml_node code) {
    if (std::string own = text_of(code.child("originalText")); !own.empty()) return own;
    const std::string_view text = trimmed(code.attribute("code").value());
    if (lowercase(text).starts_with(lowercase(lead_prefix))) return std::string(text.substr(lead_prefix.size()));
    const std::string shown = code.attribute("displayName").as_string(std::string(text).c_str());
    const clinical::Lead* const lead = clinical::lead_named(shown);
    return lead ? std::string(lead->name) : shown;
}

std::vector<LeadGap> read_annotations(pugi::xml_node series, const SeriesClock& clock, std::vector<Annotation>& out) {
    AnnotationReader reader(clock, out);
    bool has_beats = false;
    for (const pugi::xml_node subject : series.children("subjectOf")) {
        const auto before = std::ssize(out);
        for_each_annotation(subject.child("annotationSet"), [&](auto annotation) { reader.read(annotation, 0); });

        // The device and each reader have a set of their own, and a beat must count once.
        const auto is_beat = [](const Annotation& a) { return a.beat_class().has_value(); };
        if (has_beats) out.erase(std::remove_if(out.begin() + before, out.end(), is_beat), out.end());
        has_beats = has_beats || std::any_of(out.begin() + before, out.end(), is_beat);
    }
    return std::move(reader.gaps);
}

}  // namespace tactus::xml
