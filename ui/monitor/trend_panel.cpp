#include "ui/monitor/trend_panel.h"

#include <QActionGroup>
#include <QBoxLayout>
#include <QMenu>

#include "ui/monitor/trend_chart.h"
#include "ui/shared/icon_key.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr const char* rows_key = "trend/readings";
constexpr const char* span_key = "trend/minutes";
constexpr std::array spans_min{2, 10, 60, 480, 1440};
constexpr int64_t ms_a_minute = 60'000;

/// More would be too low to read in a small window.
constexpr size_t most_rows = 6;

}  // namespace

TrendPanel::TrendPanel(const BedView& bed, SettingsFile& settings)
    : bed_(bed), settings_(settings), chart_(new TrendChart) {
    setObjectName("trends");
    auto* readings = new IconKey("list-ul", tr("Choose"), "trend_readings", tr("Readings"));
    readings->setToolTip(tr("Which readings the trends show"));
    fill_menu(*readings->menu());

    auto* span = new IconKey("clock-history", {}, "trend_span", tr("Span"));
    span->setToolTip(tr("How far back the trends go"));
    auto* one_span = new QActionGroup(span);
    const int stored = settings.value(span_key).toInt();
    for (const int minutes : spans_min) {
        const QString text = minutes < 60 ? tr("%1 min").arg(minutes) : tr("%1 h").arg(minutes / 60);
        const auto show = [=, this] {
            span->setText(text);
            chart_->set_span(minutes * ms_a_minute);
        };
        QAction* action = span->menu()->addAction(text, this, [=, this] {
            settings_.set(span_key, minutes);
            show();
        });
        action->setCheckable(true);
        action->setActionGroup(one_span);
        action->setChecked(minutes == (std::ranges::count(spans_min, stored) > 0 ? stored : spans_min[1]));
        if (action->isChecked()) show();
    }
    auto* choices = new QVBoxLayout;
    choices->setSpacing(2);
    choices->addStretch();
    for (IconKey* key : {readings, span}) choices->addWidget(key);
    choices->addStretch();
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 1, 6, 0);
    row->addWidget(chart_, 1);
    row->addLayout(choices);
    connect(&bed, &BedView::status_changed, this, &TrendPanel::follow_bed);
    connect(&bed, &BedView::news_came, this, [this](const BedNews& news) {
        if (news.discharged) seen_ = {VitalId::heart_rate};
    });
    follow_bed();
}

void TrendPanel::fill_menu(QMenu& menu) {
    for (size_t i = 0; i < vitals.size(); ++i) {
        const auto id = static_cast<VitalId>(i);
        QAction* action = menu.addAction(QString("%1, %2").arg(vital(id).name, vital(id).unit), this, [this, id] {
            QStringList keys;
            for (const VitalId row : rows_) keys << vital(row).key;
            if (keys.removeAll(vital(id).key) == 0) keys << vital(id).key;
            settings_.set(rows_key, keys);
            follow_bed();
        });
        action->setCheckable(true);
        connect(&menu, &QMenu::aboutToShow, action, [this, action, id] {
            action->setChecked(std::ranges::count(rows_, id) > 0);
            action->setEnabled(action->isChecked() || rows_.size() < most_rows);
        });
    }
    menu.addSeparator();
    menu.addAction(tr("The usual ones"), this, [this] {
        settings_.set(rows_key, QStringList());
        follow_bed();
    });
}

void TrendPanel::follow_bed() {
    for (const VitalId id : {VitalId::pvcs, VitalId::pulse, VitalId::breaths}) {
        if (vital(id).of(bed_.now().readings) > 0) seen_.insert(id);
    }
    const QStringList chosen = settings_.value(rows_key).toStringList();
    std::vector<VitalId> rows;
    for (size_t i = 0; i < vitals.size() && rows.size() < most_rows; ++i) {
        if (chosen.contains(vitals.at(i).key)) rows.push_back(static_cast<VitalId>(i));
    }
    show_rows(rows.empty() ? std::vector(seen_.begin(), seen_.end()) : rows);
    chart_->show_bed(bed_.now());
}

void TrendPanel::show_rows(const std::vector<VitalId>& rows) {
    if (std::exchange(rows_, rows) == rows) return;
    chart_->set_rows(rows);
    emit rows_changed();
}

}  // namespace tactus::ui
