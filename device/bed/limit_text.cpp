#include "device/bed/limit_text.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/protocol/setting.h"

namespace tactus {
namespace {

constexpr std::string_view delay_suffix = "-delay";
constexpr std::string_view priority_suffix = "-priority";

Setting limit_setting(const RuleInfo& info, PatientType type) {
    const LimitRange range = info.range(type);
    return {info.name,
            {},
            range.decimals == 0 ? Setting::Kind::whole_number : Setting::Kind::number,
            range.lowest,
            range.highest,
            range.unit};
}

std::string allowed_values(const RuleInfo& info, PatientType type) {
    return info.range ? limit_setting(info, type).allowed() + ", or on or off" : "on or off";
}

std::string names_of(const auto& named) {
    std::string names;
    for (const auto& one : named) (names += names.empty() ? "" : ", ") += one.name;
    return names;
}

std::pair<std::string, std::string_view> split_change(std::string_view change) {
    const size_t equals = change.find('=');
    if (equals == std::string_view::npos) return {};
    return {lowercase(trimmed(change.substr(0, equals))), trimmed(change.substr(equals + 1))};
}

AlarmLimits limits_of_profile(std::string_view name, std::span<const AlarmProfile> profiles) {
    const auto profile =
        std::ranges::find(profiles, lowercase(name), [](const auto& one) { return lowercase(one.name); });
    if (profile == profiles.end())
        throw InputError("profile must be one of {}, not '{}'", names_of(profiles), excerpt(name));
    return profile->limits;
}

}  // namespace

void change_limit(AlarmLimits& limits, std::string_view change) {
    const auto [name, value] = split_change(change);
    const std::string_view suffix = name.ends_with(delay_suffix)      ? delay_suffix
                                    : name.ends_with(priority_suffix) ? priority_suffix
                                                                      : "";
    const auto info = std::ranges::find(rule_infos(), name.substr(0, name.size() - suffix.size()), &RuleInfo::name);
    if (info == rule_infos().end())
        throw InputError("'{}' is no limit; give NAME=VALUE, with one of {}", excerpt(change), names_of(rule_infos()));
    if (info->is_fixed()) throw InputError("{} cannot be switched off, delayed or lowered", info->name);
    const auto read = [&, &name = name, &value = value](const Setting& setting, const std::string& allowed) {
        const std::optional<std::string> spelt = setting.read(value);
        if (!spelt) throw InputError("{} must be {}, not '{}'", name, allowed, excerpt(value));
        return *spelt;
    };
    AlarmRule rule = limits[info->kind];
    if (suffix == delay_suffix) {
        if (!info->has_delay()) throw InputError("{} has no delay, since it is over when it is raised", info->name);
        const Setting delay{.kind = Setting::Kind::whole_number, .highest = longest_alarm_delay_s, .unit = "s"};
        rule.delay_s = *parse_number(read(delay, delay.allowed()));
    } else if (suffix == priority_suffix) {
        const Setting priority = choice_setting({}, {}, {{"high"}, {"medium"}});
        rule.priority = read(priority, "high or medium") == "high" ? Priority::high : Priority::medium;
    } else if (info->range && parse_number(value)) {
        const PatientType type = limits.patient_type();
        rule.limit = *parse_number(read(limit_setting(*info, type), allowed_values(*info, type)));
        rule.is_on = true;
    } else {
        rule.is_on = read(flag_setting({}, {}), allowed_values(*info, limits.patient_type())) == "on";
    }
    limits.set(info->kind, rule);
}

AlarmLimits changed_limits(AlarmLimits limits, std::span<const std::string> changes,
                           std::span<const AlarmProfile> profiles) {
    for (const std::string_view change : changes) {
        if (const auto [name, value] = split_change(change); name == "profile") {
            limits = limits_of_profile(value, profiles);
        } else {
            change_limit(limits, change);
        }
    }
    for (const auto [low, high] : limit_pairs) {
        if (limits[low].limit >= limits[high].limit)
            throw InputError("{} ({}) must be under {} ({})", rule_info(low).name, limits[low].limit,
                             rule_info(high).name, limits[high].limit);
    }
    return limits;
}

std::vector<std::string> changes_in(const AlarmLimits& limits) {
    const AlarmLimits usual(limits.patient_type());
    std::vector<std::string> changes;
    for (const RuleInfo& info : rule_infos()) {
        const AlarmRule& rule = limits[info.kind];
        const AlarmRule& first = usual[info.kind];
        const auto add = [&](bool differs, std::string_view suffix, const auto& value) {
            if (differs) changes.push_back(fmt::format("{}{}={}", info.name, suffix, value));
        };
        add(rule.limit != first.limit, "", rule.limit);
        add(rule.is_on != first.is_on, "", rule.is_on ? "on" : "off");
        add(rule.delay_s != first.delay_s, delay_suffix, rule.delay_s);
        add(rule.priority != first.priority, priority_suffix, priority_name(rule.priority));
    }
    return changes;
}

std::string describe_limits() {
    std::string text = fmt::format(
        "A limit is NAME=VALUE, NAME-delay=SECONDS, NAME-priority=high|medium, or profile=NAME ({}, or one saved\n"
        "in the window). Those that are not given are as last set in the window, or the usual ones for another\n"
        "--patient-type. The ranges are an adult's.\n",
        names_of(built_in_profiles()));
    for (const RuleInfo& info : rule_infos()) {
        if (!info.is_fixed())
            text += fmt::format("  {:<15}{}: {}\n", info.name, info.meaning, allowed_values(info, PatientType::adult));
    }
    return text;
}

}  // namespace tactus
