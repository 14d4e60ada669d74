#include "app/cli/results_json.h"

#include "core/analysis/results.h"

namespace tactus::cli {
namespace {

Json run_json(const std::optional<Run>& run) {
    if (!run) return nullptr;
    return {{"time_s", rounded(run->span.start_s, 3)}, {"beats", run->beats}, {"rate_bpm", rounded(run->bpm(), 1)}};
}

void add_rates(const Period& period, Json& json) {
    for (const auto& [name, rate] :
         {std::pair<std::string, std::optional<RateAt>>("lowest", period.lowest), {"highest", period.highest}}) {
        json[name + "_bpm"] = rate ? rounded(rate->bpm, 1) : Json();
        json[name + "_at_s"] = rate ? rounded(rate->time_s, 3) : Json();
    }
}

void add_ectopy(const Period& period, Json& json) {
    for (const auto& [name, ectopy] :
         {std::pair<std::string, Ectopy>("v", period.ventricular), {"s", period.supraventricular}}) {
        json[name] = ectopy.beats;
        json[name + "_percent"] = rounded(ectopy.percent, 2);
        json[name + "_singles"] = ectopy.singles;
        json[name == "v" ? "couplets" : "s_couplets"] = ectopy.couplets;
        json[name + "_runs"] = ectopy.runs;
        json["longest_" + name + "_run"] = run_json(ectopy.longest);
        json["fastest_" + name + "_run"] = run_json(ectopy.fastest);
    }
    const std::optional<TimeSpan>& pause = period.longest_pause;
    json["pauses"] = period.pauses ? Json(*period.pauses) : Json();
    json["longest_pause"] =
        pause ? Json{{"time_s", rounded(pause->start_s, 3)}, {"length_s", rounded(pause->end_s - pause->start_s, 2)}}
              : Json();
    json["af_s"] = rounded(period.af_s, 1);
    json["af_percent"] = rounded(period.af_percent, 1);
}

void add_periods(const Interpretation& interpretation, const Results& results, Json& json) {
    json["start"] = start_json(interpretation.start);
    json["usable_s"] = rounded(results.whole.usable_s, 1);
    add_rates(results.whole, json);
    add_ectopy(results.whole, json["ectopy"]);
    json["events"] = Json::object();
    for (const Burden& burden : results.burdens)
        json["events"][std::string(event_name(burden.kind))] = {{"count", burden.count},
                                                                {"total_s", rounded(burden.total_s, 1)}};
    json["hours"] = Json::array();
    for (const Period& period : results.hours) {
        Json& hour = json["hours"].emplace_back(Json{{"start_s", rounded(period.span.start_s, 3)},
                                                     {"end_s", rounded(period.span.end_s, 3)},
                                                     {"usable_s", rounded(period.usable_s, 1)},
                                                     {"beats", period.beats},
                                                     {"heart_rate_bpm", rounded(period.mean_bpm, 1)}});
        add_rates(period, hour);
        add_ectopy(period, hour);
    }
}

}  // namespace

void add_results(const Interpretation& interpretation, const RecordInfo& info, Json& json) {
    const Results results = results_of(interpretation);
    const Summary& summary = results.summary;
    const std::vector<Channel>& channels = info.channels;
    json["duration_s"] = rounded(interpretation.duration_s, 6);
    json["beats"] = results.whole.beats;
    json["heart_rate_bpm"] = rounded(results.whole.mean_bpm, 1);
    const Intervals& medians = results.intervals;
    for (const auto& [name, value] : named_intervals)
        json[std::string(name)] = rounded(medians.*value, name.ends_with("_ms") ? 1 : 6);
    const auto main_lead = summary.main_lead();
    json["st_lead"] = main_lead ? Json(channels[*main_lead].name) : Json();
    json["st_unit"] = main_lead ? Json(channels[*main_lead].unit) : Json();
    const Variability& hrv = results.variability;
    json["hrv"] = {{"mean_nn_ms", rounded(hrv.mean_nn_ms, 1)},
                   {"sdnn_ms", rounded(hrv.sdnn_ms, 1)},
                   {"rmssd_ms", rounded(hrv.rmssd_ms, 1)},
                   {"pnn50_percent", rounded(hrv.pnn50_percent, 1)},
                   {"sd1_ms", rounded(hrv.sd1_ms, 1)},
                   {"sd2_ms", rounded(hrv.sd2_ms, 1)},
                   {"lf_ms2", rounded(hrv.lf_ms2, 1)},
                   {"hf_ms2", rounded(hrv.hf_ms2, 1)},
                   {"lf_hf", rounded(hrv.lf_hf, 3)},
                   {"corrected_percent", rounded(results.corrected_percent, 1)},
                   {"warning", results.variability_warning.empty() ? Json() : Json(results.variability_warning)}};
    for (const char label : beat_labels) json["classes"][std::string(1, label)] = summary.count_of(label);
    json["quality_s"] = Json::array();
    for (size_t i = 0; i < interpretation.quality_seconds.size(); ++i) {
        Json& lead = json["quality_s"].emplace_back(Json{{"lead", channels[interpretation.leads[i]].name}});
        for (size_t kind = 0; kind < quality_names.size(); ++kind) {
            lead[std::string(quality_names[kind])] = interpretation.quality_seconds[i][kind];
        }
    }
    add_periods(interpretation, results, json);
    const std::optional<ReadersSignature>& signature = interpretation.reading.signature;
    json["corrected"] = interpretation.reading.has_corrections;
    json["signed_by"] = signature ? Json(signature->name) : Json();
}

Json start_json(const std::optional<StartTime>& start) {
    if (!start) return nullptr;
    const StartTime::Parts parts = start->parts();
    const std::string date = start->day ? fmt::format("{:04}-{:02}-{:02}T", parts.year, parts.month, parts.day) : "";
    return fmt::format("{}{:02}:{:02}:{:02}", date, parts.hour, parts.minute, parts.second);
}

}  // namespace tactus::cli
