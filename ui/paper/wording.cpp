#include "ui/paper/wording.h"

#include <QDateTime>
#include <QRegularExpression>

#include "core/monitor/alarm.h"

namespace tactus::ui {
namespace {

constexpr double day_s = 86400;

}  // namespace

QString clock_text(double time_s, int decimals) {
    const auto scale = static_cast<int64_t>(std::pow(10, decimals));
    const auto ticks = static_cast<int64_t>(std::max(time_s, 0.0) * static_cast<double>(scale) + 1e-3);
    const int64_t seconds = ticks / scale;
    const auto digits = [](int64_t number, int count) { return QString::number(number).rightJustified(count, '0'); };
    const QString minutes = seconds >= 3600 ? QString::number(seconds / 3600) + ':' + digits(seconds / 60 % 60, 2)
                                            : QString::number(seconds / 60);
    return minutes + ':' + digits(seconds % 60, 2) + (decimals > 0 ? '.' + digits(ticks % scale, decimals) : QString());
}

QString moment_text(double time_s, const std::optional<StartTime>& start, int decimals) {
    if (!start) return clock_text(time_s, decimals);
    const double at_s = start->second_of_day + std::max(time_s, 0.0) + 1e-6;

    // An hour is added so that the first hour of the day has its hours written too.
    const QString within_hour = clock_text(3600 + std::fmod(at_s, 3600), decimals).mid(1);
    const QString hour = QString::number(static_cast<int>(std::fmod(at_s, day_s) / 3600)).rightJustified(2, '0');
    return hour + within_hour + (time_s < day_s ? QString() : QObject::tr(" d%1").arg(std::floor(at_s / day_s) + 1));
}

std::optional<double> moment_in(const QString& text, const std::optional<StartTime>& start) {
    const auto match =
        QRegularExpression(R"(^(\d{1,3})[:.]([0-5]\d)(?:[:.]([0-5]\d))?(?: *d(\d{1,3}))?$)").match(text.trimmed());
    if (!match.hasMatch()) return std::nullopt;
    const double first = match.captured(1).toDouble();
    const double second = match.captured(2).toDouble();
    if (!start && match.captured(3).isEmpty()) return 60 * first + second;
    const double seconds = 3600 * first + 60 * second + match.captured(3).toDouble();
    if (!start) return seconds;
    if (seconds >= day_s) return std::nullopt;
    const double after_s = seconds - std::floor(start->second_of_day);
    if (!match.captured(4).isEmpty()) return after_s + day_s * (match.captured(4).toDouble() - 1);
    return after_s < 0 ? after_s + day_s : after_s;
}

QString start_text(const StartTime& start) {
    const StartTime::Parts at = start.parts();
    const QString day = start.day ? QDate(at.year, at.month, at.day).toString(Qt::ISODate) + ' ' : QString();
    return day + QTime(at.hour, at.minute, at.second).toString();
}

QString length_text(double length_s) {
    if (length_s < 100) return QObject::tr("%1 s").arg(length_s, 0, 'f', length_s < 10 ? 1 : 0);
    return length_s < 6000 ? QObject::tr("%1 min").arg(length_s / 60, 0, 'f', 0)
                           : QObject::tr("%1 h").arg(length_s / 3600, 0, 'f', 1);
}

QString event_title(EventKind kind) {
    const auto* alarm = std::ranges::find(alarm_infos, kind, &AlarmInfo::event);
    if (alarm != alarm_infos.end()) return QString::fromUtf8(alarm->title.data(), std::ssize(alarm->title));
    using enum EventKind;
    static constexpr auto titles =
        std::to_array<std::pair<EventKind, const char*>>({{block1, "First-degree block"},
                                                          {brady, "Bradycardia"},
                                                          {tachy, "Tachycardia"},
                                                          {pause, "Pause"},
                                                          {no_capture, "Pacing without capture"},
                                                          {v_run, "Ventricular run"},
                                                          {svt, "Supraventricular tachycardia"},
                                                          {r_on_t, "R on T"},
                                                          {couplet, "Ventricular couplet"},
                                                          {bigeminy, "Ventricular bigeminy"},
                                                          {trigeminy, "Ventricular trigeminy"},
                                                          {s_run, "Supraventricular run"},
                                                          {paced, "Paced rhythm"},
                                                          {gap, "Gap"}});
    const auto* title = std::ranges::find(titles, kind, &std::pair<EventKind, const char*>::first);
    return title == titles.end() ? QString::fromStdString(std::string(event_name(kind))) : QObject::tr(title->second);
}

QString episode_text(const review::Episode& episode) {
    using enum EventKind;
    if (is_stillness(episode.kind)) return QObject::tr("%1 s").arg(episode.length_s(), 0, 'f', 2);
    if (episode.kind == couplet || episode.kind == r_on_t)
        return QObject::tr("%1 ms apart").arg(1000 * episode.length_s(), 0, 'f', 0);
    QStringList parts;
    if (std::ranges::count(std::array{vt, v_run, svt, s_run}, episode.kind) > 0)
        parts << QObject::tr("%1 beats").arg(episode.beats);
    if (episode.bpm) parts << QObject::tr("%1 /min").arg(*episode.bpm, 0, 'f', 0);
    return (parts << length_text(episode.length_s())).join(", ");
}

QString rhythm_text(const Interpretation& interpretation, std::span<const float> rates_bpm, double time_s) {
    constexpr double recent_s = 4;
    constexpr size_t most_named = 2;
    QStringList parts;
    const std::span<const CompactBeat> beats = interpretation.beats_in({time_s - recent_s, time_s});
    const float bpm = beats.empty() ? NAN : rates_bpm[&beats.back() - interpretation.beats.data()];
    if (!std::isnan(bpm)) parts << QObject::tr("%1 /min").arg(bpm, 0, 'f', 0);
    const std::vector<EventKind> kinds = review::rhythms_at(interpretation, time_s);
    for (const EventKind kind : std::span(kinds).first(std::min(kinds.size(), most_named))) parts << event_title(kind);
    for (const char label : {'V', 'S'}) {
        const auto count = std::ranges::count(interpretation.beats_in({time_s - 2 * recent_s, time_s + recent_s}),
                                              label, &CompactBeat::label);
        if (kinds.empty() && count > 0) parts << QString("%1 %2").arg(count).arg(label);
    }
    return parts.isEmpty() ? "---" : parts.join(", ");
}

QString edges_text(Band band) {
    const BandEdges edges = band_edges(band);
    return QObject::tr("%1–%2 Hz").arg(edges.low_hz).arg(edges.high_hz);
}

QString band_text(Band band) {
    constexpr std::array names{"Monitor", "Diagnostic", "ST", "QRS"};
    return QObject::tr(names.at(static_cast<size_t>(band))) + ' ' + edges_text(band);
}

QString filter_extras_text(const FilterChoice& filter) {
    QString extras;
    if (filter.mains_hz > 0) extras += QObject::tr(", notch %1").arg(filter.mains_hz);
    if (filter.remove_baseline) extras += QObject::tr(", baseline");
    return extras;
}

QString filter_text(const FilterChoice& filter) {
    const QString extras = filter_extras_text(filter);
    return extras.isEmpty() ? band_text(filter.band) : edges_text(filter.band) + extras;
}

}  // namespace tactus::ui
