#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/clinical/identity.h"
#include "core/record/clinical/strips.h"
#include "core/record/clinical/time_stamp.h"
#include "core/record/xml/aecg_annotations.h"

namespace tactus::xml {
namespace {

std::optional<StartTime> stamp_at(pugi::xml_node node) {
    return clinical::parse_time_stamp(node.attribute("value").value());
}

std::optional<StartTime> effective_start(pugi::xml_node act) {
    for (const char* path : {"effectiveTime/low", "effectiveTime/center", "effectiveTime"}) {
        if (const std::optional<StartTime> time = stamp_at(at(act, path))) return time;
    }
    return std::nullopt;
}

clinical::Identity identity_in(pugi::xml_node root, pugi::xml_node series) {
    const auto named = [&](std::string_view name) {
        return root.find_node([&](pugi::xml_node node) { return node.name() == name; });
    };
    const pugi::xml_node subject = named("trialSubject");
    const pugi::xml_node person = subject.child("subjectDemographicPerson");
    const pugi::xml_node author = at(series, "author/seriesAuthor");
    return {subject.child("id").attribute("extension").value(),
            person.child("administrativeGenderCode").attribute("code").value(),
            person.child("birthTime").attribute("value").value(),
            text_of(person.child("name")),
            named("clinicalTrial").child("id").attribute("extension").value(),
            text_of(at(series, "secondaryPerformer/seriesPerformer/assignedPerson/name")),
            clinical::joined({text_of(at(author, "manufacturerOrganization/name")),
                              text_of(at(author, "manufacturedSeriesDevice/manufacturerModelName"))}),
            text_of(root.child("text"))};
}

std::vector<double> counts_in(std::string_view digits, std::string_view place) {
    constexpr std::string_view spaces = " \t\r\n";
    std::vector<double> counts;
    for (size_t start = digits.find_first_not_of(spaces); start != std::string_view::npos;) {
        const size_t end = digits.find_first_of(spaces, start);
        const std::string_view word = digits.substr(start, end - start);
        const std::optional<double> count = parse_number(word);
        if (!count) throw InputError("{}: sample {} is '{}', not a number", place, counts.size() + 1, excerpt(word));
        counts.push_back(*count);
        start = digits.find_first_not_of(spaces, end);
    }
    return counts;
}

class AecgReader {
public:
    explicit AecgReader(RecordInfo info) : info_(std::move(info)) {}

    std::unique_ptr<Record> read(pugi::xml_node root) {
        std::vector<pugi::xml_node> all;
        std::vector<pugi::xml_node> rhythms;
        for (const pugi::xml_node component : root.children("component")) {
            const pugi::xml_node series = component.child("series");
            if (!series) continue;
            all.push_back(series);
            if (std::string_view(series.child("code").attribute("code").value()) != "REPRESENTATIVE_BEAT")
                rhythms.push_back(series);
        }
        if (all.empty()) throw InputError(ErrorCause::no_samples, info_.origin, "this aECG file has no <series>");
        if (rhythms.empty()) {
            info_.warnings.push_back(fmt::format("{}: holds a median beat, and no rhythm strip", info_.origin));
            rhythms.push_back(all[0]);
        }
        clock_.record_start = start_of(rhythms[0]) ? start_of(rhythms[0]) : effective_start(root);
        info_.start = clinical::known_part(clock_.record_start);
        clinical::set_identity(identity_in(root, rhythms[0]), info_);
        for (const pugi::xml_node pertains : root.children("pertainsTo")) {
            if (std::string text = text_of(at(pertains, "subjectFindingComment/text")); !text.empty())
                info_.annotations.push_back({.text = std::move(text)});
        }
        for (const pugi::xml_node series : rhythms) read_series(series);
        return clinical::join_strips(std::move(info_), std::move(strips_));
    }

private:
    static bool is_time(pugi::xml_node sequence) {
        return std::string_view(sequence.child("code").attribute("code").value()).starts_with("TIME_");
    }

    static pugi::xml_node time_sequence(pugi::xml_node set) {
        return set.find_child([](pugi::xml_node child) { return is_time(child.child("sequence")); }).child("sequence");
    }

    /// The first sample's own stamp is finer than the series' time, and annotations go by it.
    static std::optional<StartTime> start_of(pugi::xml_node series) {
        const pugi::xml_node head = at(time_sequence(at(series, "component/sequenceSet")), "value/head");
        return !head.attribute("unit") && stamp_at(head) ? stamp_at(head) : effective_start(series);
    }

    void read_series(pugi::xml_node series) {
        const std::optional<StartTime> start = start_of(series);
        clock_.series_start_s =
            start && clock_.record_start ? clinical::seconds_between(*clock_.record_start, *start) : 0;
        gaps_ = read_annotations(series, clock_, info_.annotations);
        for (const pugi::xml_node component : series.children("component")) {
            if (const pugi::xml_node set = component.child("sequenceSet")) read_set(set);
        }
    }

    void read_set(pugi::xml_node set) {
        ++group_;
        const pugi::xml_node time = time_sequence(set);
        const std::optional<double> step_s = seconds_of(at(time, "value/increment"));
        if (!step_s || *step_s <= 0)
            throw InputError("{}: sequence set {} has no time sequence with a valid <increment>", info_.origin, group_);
        const bool is_absolute = std::string_view(time.child("code").attribute("code").value()) == "TIME_ABSOLUTE";
        const double start_s = clock_.time_s(at(time, "value/head"), is_absolute).value_or(clock_.series_start_s);

        // An increment such as 0.002777778 s stands for 360 Hz. One of few digits, such as 0.003 s, is exact.
        constexpr double rate_tolerance = 1e-6;
        const double whole_hz = std::round(1 / *step_s);
        const double rate_hz = std::abs(whole_hz * *step_s - 1) < rate_tolerance ? whole_hz : 1 / *step_s;
        for (const pugi::xml_node component : set.children("component")) {
            const pugi::xml_node sequence = component.child("sequence");
            if (sequence && !is_time(sequence)) read_lead(sequence, rate_hz, start_s);
        }
    }

    void read_lead(pugi::xml_node sequence, double rate_hz, double start_s) {
        const std::string name = clinical::printable(lead_name(sequence.child("code")), false);
        const std::string place = fmt::format("{}: lead '{}'", info_.origin, excerpt(name));
        const pugi::xml_node value = sequence.child("value");
        if (!value.child("digits")) throw InputError("{}: has no <digits>", place);
        const std::optional<double> step = parse_number(trimmed(value.child("scale").attribute("value").value()));
        const std::optional<double> origin =
            parse_number(trimmed(value.child("origin").attribute("value").as_string("0")));
        if (!step || !origin) throw InputError("{}: its <{}> has no valid value", place, step ? "origin" : "scale");

        // The origin may be in mV where the scale is in µV.
        const std::string_view unit = value.child("scale").attribute("unit").value();
        const std::optional<double> step_mv = clinical::millivolts_in(unit);
        const std::optional<double> origin_mv =
            clinical::millivolts_in(value.child("origin").attribute("unit").value());
        const double ratio = step_mv && origin_mv ? *origin_mv / *step_mv : 1;
        Channel channel = clinical::calibrated_channel(name, rate_hz, *step, *origin * ratio, unit, place);
        if (std::string_view(sequence.child("code").attribute("code").value()).starts_with(lead_prefix))
            channel.stated_kind = ChannelKind::ecg;

        std::vector<double> counts = counts_in(text_of(value.child("digits")), place);
        const int64_t samples = std::ssize(counts);
        const auto sample_at = [&](double time_s) {
            return counts.begin() +
                   std::llround(std::clamp((time_s - start_s) * rate_hz, 0.0, static_cast<double>(samples)));
        };
        for (const LeadGap& gap : gaps_) {
            if ((gap.lead.empty() || gap.lead == name) && std::isfinite(gap.span.end_s - gap.span.start_s - start_s))
                std::fill(sample_at(gap.span.start_s), sample_at(gap.span.end_s), missing_sample);
        }
        strips_.push_back({std::move(channel), group_, start_s, samples,
                           [counts = std::move(counts)](int64_t sample) { return counts[sample]; }});
    }

    RecordInfo info_;
    SeriesClock clock_;
    std::vector<LeadGap> gaps_;
    std::vector<clinical::Strip> strips_;
    size_t group_ = 0;
};

}  // namespace

std::unique_ptr<Record> read_aecg(pugi::xml_node root, RecordInfo info) {
    return AecgReader(std::move(info)).read(root);
}

}  // namespace tactus::xml
