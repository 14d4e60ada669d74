// Charts several readings over time, with the alarms, phases and marks on them.
#pragma once

#include <QWidget>

#include "core/monitor/alarm_limits.h"
#include "device/bed/snapshot.h"

namespace tactus::ui {

/// A row for each reading, on one time axis that ends now.
class TrendChart : public QWidget {
public:
    TrendChart();

    void set_rows(const std::vector<VitalId>& rows);
    void set_span(int64_t span_ms);

    /// It is drawn again only once it has moved by a column, or an entry has come or gone.
    void show_bed(const BedSnapshot& now);

    /// Each column keeps its two extremes, so that a brief swing shows in a whole day.
    struct Row {
        VitalId id;
        std::vector<QList<QPointF>> lines;  ///< milliseconds and values; a new line after each lack of values
        double lowest = INFINITY;
        double highest = -INFINITY;
    };

    const std::vector<Row>& rows() const { return rows_; }

    /// The readings, alarms and marks at a place, in words.
    QString describe(int x) const;

protected:
    bool event(QEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    void gather();
    QRect plot() const;
    QRect rect_of_row(size_t row) const;
    double x_of(double utc_ms) const;
    std::pair<double, double> xs_of(const HistoryEntry& entry) const;
    void draw_times(QPainter& painter) const;
    void draw_entries(QPainter& painter) const;
    void draw_row(QPainter& painter, const Row& row, const QRect& area) const;

    std::vector<Row> rows_;
    int64_t span_ms_ = 600'000;
    int64_t end_ms_ = 0;
    std::shared_ptr<const Trend> trend_ = std::make_shared<Trend>();
    std::shared_ptr<const AlarmHistory::Entries> history_ = std::make_shared<AlarmHistory::Entries>();
    AlarmLimits limits_;
};

}  // namespace tactus::ui
