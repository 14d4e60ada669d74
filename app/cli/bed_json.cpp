#include "app/cli/bed_json.h"

#include "app/cli/json_output.h"
#include "core/monitor/rhythm_title.h"

namespace tactus::cli {
namespace {

Json readings_of(const BedSnapshot& snapshot) {
    Json json;
    for (const Vital& figure : vitals) {
        const std::optional<double> value = figure.of(snapshot.readings);
        json[figure.key] = value && figure.decimals == 0 ? Json(std::llround(*value)) : rounded(value, figure.decimals);
    }
    const std::string rhythm = rhythm_title(snapshot.readings);
    json["rhythm"] = rhythm.empty() ? Json() : Json(rhythm);
    json["breathing_from"] = !snapshot.readings.breaths_per_min       ? Json()
                             : snapshot.readings.is_breathing_derived ? Json("ecg")
                                                                      : Json("channel");
    json["alarms"] = Json::array();
    for (const Alarm& alarm : snapshot.alarms) {
        if (!alarm.is_over) json["alarms"].push_back(alarm_info(alarm.kind).name);
    }
    return json;
}

Json change_of(const Alarm& alarm, std::string_view state) {
    return {{"kind", alarm_info(alarm.kind).name},
            {"priority", priority_name(alarm.priority())},
            {"state", state},
            {"text", alarm.text()}};
}

}  // namespace

std::vector<JsonLine> json_lines(const std::string& bed, const BedSnapshot& snapshot) {
    std::vector<JsonLine> lines;
    const auto add = [&](std::string_view type, double time_s, const Json& rest) {
        Json line{{"type", type}, {"bed", bed}, {"time_s", rounded(time_s, 3)}};
        line.update(rest);
        lines.push_back({json_text(line), type == "alarm"});
    };
    const BedNews& news = snapshot.news;
    for (const BedBeat& beat : news.beats) add("beat", beat.time_s, {{"label", std::string(1, beat.label)}});
    for (const Alarm& alarm : news.unknown_alarms) add("alarm", snapshot.time_s, change_of(alarm, "unknown"));
    for (const Alarm& alarm : news.ended_alarms) add("alarm", snapshot.time_s, change_of(alarm, "off"));
    for (const Alarm& alarm : news.raised_alarms) add("alarm", snapshot.time_s, change_of(alarm, "on"));
    for (const std::string& name : news.phases)
        add("phase", snapshot.time_s, {{"name", name.empty() ? Json() : Json(name)}});
    if (news.second_passed) add("readings", snapshot.time_s, readings_of(snapshot));
    return lines;
}

}  // namespace tactus::cli
