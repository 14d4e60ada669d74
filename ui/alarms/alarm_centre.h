#pragma once

#include <QDateTime>

#include <deque>

#include "core/monitor/alarm_board.h"
#include "core/monitor/patient_conditions.h"
#include "ui/shared/trace_area.h"

namespace tactus::ui {

/// An alarm, or a moment that the user marked.
struct HistoryEntry {
    int64_t number = 0;
    int64_t alarm_id = 0;  ///< 0 for a mark
    QDateTime time;
    QString text;
    std::optional<Priority> priority;
    std::optional<double> lasted_s;
    bool is_acknowledged = false;
    std::vector<Excerpt> strip;
};

/// Raises a session's alarms, keeps their history, and notes both in the recording.
class AlarmCentre : public QObject {
    Q_OBJECT

public:
    static constexpr size_t most_entries = 1000;
    static constexpr size_t most_strips = 200;

    AlarmCentre(Session& session, QObject* parent);

    /// Strips are taken from these traces.
    void watch(TraceArea& traces) { traces_ = &traces; }

    const AlarmLimits& limits() const { return conditions_.limits; }
    void set_limits(const AlarmLimits& limits);

    const std::vector<Alarm>& showing() const { return board_.showing(); }
    std::optional<Priority> sounding() const { return board_.sounding(now_s()); }
    double silence_left_s() const { return board_.silence_left_s(now_s()); }
    const std::deque<HistoryEntry>& history() const { return history_; }

    void acknowledge();
    void toggle_silence();

    /// Returns the mark's name.
    QString mark();

signals:
    void changed();
    void history_changed();
    void limits_changed();

private:
    double now_s() const { return static_cast<double>(clock_.elapsed()) / 1000; }
    void judge();
    void add_technical(std::vector<Condition>& conditions);
    void add_entry(HistoryEntry entry);
    HistoryEntry* entry_of(const Alarm& alarm);

    Session& session_;
    TraceArea* traces_ = nullptr;
    QElapsedTimer clock_;
    PatientConditions conditions_;
    AlarmBoard board_;
    std::deque<HistoryEntry> history_;
    int64_t entries_ = 0;
    int marks_ = 0;
    std::string acknowledged_problem_;
};

}  // namespace tactus::ui
