#include "device/network/bed_json.h"

#include "device/network/json.h"

namespace tactus {
namespace {

Json text_or_null(std::string_view text) {
    return text.empty() ? Json() : Json(text);
}

JsonLine line_of(const char* type, LineHead head, const Json& rest) {
    Json line{{"type", type}, {"bed", text_or_null(head.bed)}, {"time_s", rounded(head.time_s, 3)}};
    line.update(rest);
    return {type, json_text(line)};
}

Json json_of(const WardAlarm& alarm) {
    Json json{{"kind", alarm.kind},
              {"priority", priority_name(alarm.priority)},
              {"state", alarm_state_names.at(static_cast<size_t>(alarm.state))},
              {"text", alarm.text}};
    if (alarm.is_stations) json["from"] = "station";
    return json;
}

}  // namespace

JsonLine readings_line(LineHead head, const BedReadings& readings, std::span<const WardAlarm> alarms) {
    Json json;
    for (size_t i = 0; i < vitals.size(); ++i) {
        const std::optional<double> value = readings.numbers.at(i);
        const int decimals = vitals.at(i).decimals;
        json[vitals.at(i).key] = value && decimals == 0 ? Json(std::llround(*value)) : rounded(value, decimals);
    }
    json["rhythm"] = text_or_null(readings.rhythm);
    json["breathing_from"] = text_or_null(readings.breathing_from);
    json["alarms"] = Json::array();
    for (const WardAlarm& alarm : alarms) {
        if (alarm.state != AlarmState::off) json["alarms"].push_back(alarm.kind);
    }
    return line_of("readings", head, json);
}

JsonLine alarm_line(LineHead head, const WardAlarm& alarm) {
    JsonLine line = line_of("alarm", head, json_of(alarm));
    line.alarm_kind = alarm.kind;
    return line;
}

JsonLine beat_line(LineHead head, char label) {
    return line_of("beat", head, {{"label", std::string(1, label)}});
}

JsonLine phase_line(LineHead head, std::string_view name) {
    return line_of("phase", head, {{"name", text_or_null(name)}});
}

JsonLine status_line(LineHead head, const BedStatus& status) {
    Json alarms = Json::array();
    for (const WardAlarm& alarm : status.alarms) {
        alarms.push_back(json_of(alarm));
        alarms.back().update({{"id", alarm.id}, {"acknowledged", alarm.is_acknowledged}});
    }
    return line_of("status", head,
                   {{"alarms", alarms},
                    {"subject", text_or_null(status.subject)},
                    {"badge", text_or_null(status.badge)},
                    {"monitoring", status.is_monitoring},
                    {"recording", status.is_recording},
                    {"silenced", status.is_silenced},
                    {"may_acknowledge", status.may_acknowledge},
                    {"closed", status.is_closed}});
}

JsonLine wave_line(LineHead head, const Wave& wave, bool is_new_trace) {
    JsonLine line = line_of("waveform", head,
                            {{"lane", wave_lane_names.at(static_cast<size_t>(wave.lane))},
                             {"lead", wave.lead},
                             {"unit", wave.unit},
                             {"rate_hz", wave.rate_hz},
                             {"first_sample", wave.first_sample},
                             {"new_trace", is_new_trace}});

    // As doubles, each would be written with 17 digits.
    std::string values;
    for (const float value : wave.values) {
        values += values.empty() ? "" : ",";
        values += !std::isfinite(value) ? "null"
                  : wave.unit == "mV"   ? fmt::format("{:.3f}", value)
                                        : fmt::format("{}", value);
    }
    line.text.insert(line.text.rfind('}'), fmt::format(R"(,"values":[{}])", values));
    return line;
}

JsonLine acknowledgement_line(const BedReport& bed) {
    return line_of("acknowledge", {bed.name}, {{"to", bed.sender}, {"up_to_id", bed.last_alarm_id()}});
}

JsonLine web_line(std::string_view url) {
    return line_of("web", {}, {{"url", url}});
}

JsonLine ward_line(double time_s, const WardState& state) {
    const std::vector<WardState::Named> alarms = state.alarms_by_urgency();
    Json json{{"beds", Json::array()}, {"alarm_count", alarms.size()}, {"gravest", nullptr}};
    for (const BedReport& bed : state.beds) json["beds"].push_back(bed.name);
    if (!alarms.empty()) {
        const auto& [bed, alarm] = alarms[0];
        json["gravest"] = json_of(*alarm);
        json["gravest"].update({{"bed", text_or_null(bed->name)},
                                {"acknowledged", alarm->is_acknowledged},
                                {"silenced", bed->status.is_silenced}});
    }
    return line_of("ward", {{}, time_s}, json);
}

std::vector<JsonLine> json_lines(const std::string& bed, const BedSnapshot& snapshot) {
    const BedNews& news = snapshot.news;
    const LineHead now{bed, snapshot.time_s};
    std::vector<JsonLine> lines;
    lines.reserve(news.beats.size());
    for (const BedBeat& beat : news.beats) lines.push_back(beat_line({bed, beat.time_s}, beat.label));
    for (const auto& [alarms, state] : {std::pair(&news.unknown_alarms, AlarmState::unknown),
                                        {&news.ended_alarms, AlarmState::off},
                                        {&news.raised_alarms, AlarmState::on}}) {
        for (const Alarm& alarm : *alarms) {
            WardAlarm changed = ward_alarm_of(alarm);
            changed.state = state;
            lines.push_back(alarm_line(now, changed));
        }
    }
    for (const std::string& name : news.phases) lines.push_back(phase_line(now, name));
    if (news.second_passed)
        lines.push_back(readings_line(now, bed_readings_of(snapshot.readings), status_of(snapshot).alarms));
    return lines;
}

}  // namespace tactus
