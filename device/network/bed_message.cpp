#include "device/network/bed_message.h"

#include <QString>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/network/json.h"
#include "device/network/topics.h"

namespace tactus {
namespace {

using Type = BedMessage::Type;

constexpr std::array<std::string_view, 7> type_names{"readings", "status", "alarm",      "waveform",
                                                     "beat",     "phase",  "acknowledge"};
constexpr qsizetype longest_text = 200;
constexpr size_t longest_name = 40;
constexpr size_t most_alarms = 64;
constexpr double largest_reading = 1e5;

/// Whole numbers up to this are exact as doubles, and their sums stay far from overflow.
constexpr double largest_number = 1e15;

class Fields {
public:
    Fields(const nlohmann::json& json, std::string_view topic) : json_(json), topic_(topic) {
        if (!json.is_object()) refuse("it is no JSON object");
    }

    [[noreturn]] void refuse(std::string_view reason) const { throw InputError("{}: {}", excerpt(topic_), reason); }

    const nlohmann::json& operator[](const char* key) const {
        static const nlohmann::json absent;
        return json_.contains(key) ? json_[key] : absent;
    }

    std::string text(const char* key) const {
        if (!(*this)[key].is_string()) return {};
        QString text = QString::fromStdString((*this)[key].get<std::string>()).left(longest_text);
        std::ranges::replace_if(
            text, [](QChar letter) { return letter.category() == QChar::Other_Control; }, u' ');
        return text.toStdString();
    }

    std::optional<double> number(const char* key, double largest = largest_number) const {
        const nlohmann::json& value = (*this)[key];
        return value.is_number() && std::abs(value.get<double>()) <= largest ? std::optional(value.get<double>())
                                                                             : std::nullopt;
    }

    int64_t count(const char* key) const { return static_cast<int64_t>(std::max(number(key).value_or(0), 0.0)); }
    bool is(const char* key, bool usual = false) const {
        return (*this)[key].is_boolean() ? (*this)[key].get<bool>() : usual;
    }

    template <typename Enum>
    Enum choice(const char* key, const std::array<std::string_view, 3>& names) const {
        const auto* name = std::ranges::find(names, text(key));
        if (name == names.end()) refuse(fmt::format("its {} is not {}, {} or {}", key, names[0], names[1], names[2]));
        return static_cast<Enum>(name - names.begin());
    }

    const nlohmann::json& list(const char* key, size_t most) const {
        if (!(*this)[key].is_array() || (*this)[key].size() > most)
            refuse(fmt::format("its {} are no list of up to {}", key, most));
        return (*this)[key];
    }

    Fields within(const nlohmann::json& part) const { return {part, topic_}; }

private:
    const nlohmann::json& json_;
    std::string_view topic_;
};

WardAlarm alarm_in(const Fields& fields) {
    WardAlarm alarm{fields.text("kind"),
                    fields.text("text"),
                    fields.choice<Priority>("priority", {priority_name(Priority::high), priority_name(Priority::medium),
                                                         priority_name(Priority::technical)}),
                    fields.choice<AlarmState>("state", alarm_state_names),
                    fields.is("acknowledged"),
                    fields.count("id")};
    if (alarm.kind.empty() || alarm.kind.size() > longest_name ||
        alarm.kind.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos)
        fields.refuse("its kind is no alarm's name");
    if (const auto* known = std::ranges::find(alarm_infos, alarm.kind, &AlarmInfo::name); alarm.text.empty())
        alarm.text = known == alarm_infos.end() ? alarm.kind : known->title;
    return alarm;
}

BedReadings readings_in(const Fields& fields) {
    BedReadings readings{.rhythm = fields.text("rhythm"), .breathing_from = fields.text("breathing_from")};
    std::ranges::transform(vitals, readings.numbers.begin(),
                           [&](const Vital& figure) { return fields.number(figure.key, largest_reading); });
    return readings;
}

BedStatus status_in(const Fields& fields) {
    BedStatus status{{},
                     fields.text("subject"),
                     fields.text("badge"),
                     fields.is("monitoring", true),
                     fields.is("recording"),
                     fields.is("silenced"),
                     fields.is("may_acknowledge"),
                     fields.is("closed")};
    for (const nlohmann::json& alarm : fields.list("alarms", most_alarms))
        status.alarms.push_back(alarm_in(fields.within(alarm)));
    return status;
}

Wave wave_in(const Fields& fields) {
    Wave wave{fields.choice<WaveLane>("lane", wave_lane_names), fields.text("lead"), fields.text("unit"),
              fields.number("rate_hz").value_or(0), fields.count("first_sample")};
    if (wave.rate_hz < Wave::lowest_rate_hz || wave.rate_hz > Wave::highest_rate_hz)
        fields.refuse(fmt::format("its rate_hz is not from {} to {}", Wave::lowest_rate_hz, Wave::highest_rate_hz));
    for (const nlohmann::json& value : fields.list("values", Wave::most_values))
        wave.values.push_back(value.is_number() && std::abs(value.get<double>()) <= largest_number ? value.get<float>()
                                                                                                   : NAN);
    return wave;
}

}  // namespace

std::optional<BedMessage> read_bed_message(const MqttMessage& message) {
    const std::optional<BedTopic> topic = read_bed_topic(message.topic);
    if (!topic) return std::nullopt;
    const auto* type = std::ranges::find(type_names, topic->rest.starts_with("alarm/") ? "alarm" : topic->rest);
    if (type == type_names.end()) return std::nullopt;
    const nlohmann::json json = nlohmann::json::parse(message.payload, nullptr, false);
    const Fields fields(json, message.topic);
    if (!fields["bed"].is_null() && fields["bed"] != topic->bed) fields.refuse("it names another bed than its topic");
    if (message.sender.size() > longest_name) fields.refuse("its sender is too long");
    BedMessage read{static_cast<Type>(type - type_names.begin()),
                    topic->bed,
                    fields.number("time_s").value_or(0),
                    message.sender,
                    message.sequence,
                    message.is_retained};
    switch (read.type) {
        case Type::readings:
            read.readings = readings_in(fields);
            break;
        case Type::status:
            read.status = status_in(fields);
            break;
        case Type::alarm:
            read.alarm = alarm_in(fields);
            if (topic->rest != "alarm/" + read.alarm.kind) fields.refuse("it names another alarm than its topic");
            break;
        case Type::waveform:
            read.wave = wave_in(fields);
            break;
        case Type::beat:
            read.text = fields.text("label");
            if (read.text.size() != 1) fields.refuse("its label is not one letter");
            break;
        case Type::phase:
            read.text = fields.text("name");
            break;
        case Type::acknowledge:
            read.text = fields.text("to");
            read.alarm.id = fields.count("up_to_id");
    }
    return read;
}

}  // namespace tactus
