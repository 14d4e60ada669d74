#include "ui/monitor/readings_panel.h"

#include <QBoxLayout>
#include <QGridLayout>
#include <QLabel>

#include "core/monitor/rhythm_title.h"
#include "core/monitor/vitals.h"
#include "ui/monitor/average_view.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int flash_ms = 130;
constexpr int margin_px = 18;

QString text_of(const Vital& figure, const Readings& readings) {
    const std::optional<double> value = figure.of(readings);
    if (!value) return "---";
    const double scale = std::pow(10, figure.decimals);
    const double rounded = std::round(*value * scale) / scale;
    const QString sign = figure.decimals == 0 || rounded == 0 ? "" : rounded > 0 ? "+" : "−";
    return sign + QString::number(std::abs(rounded), 'f', figure.decimals);
}

void set_size(QLabel& label, int pixels, QFont::Weight weight) {
    QFont font = label.font();
    font.setPixelSize(pixels);
    font.setWeight(weight);
    label.setFont(font);
}

/// A label whose text cannot change the layout, which would move the lanes.
QLabel* make_figure(const char* name) {
    QLabel* label = make_label({}, name);
    label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    return label;
}

}  // namespace

ReadingsPanel::ReadingsPanel()
    : title_(make_label(tr("HR"))),
      heart_(make_label({}, "beat_flash")),
      limits_(make_label({}, "limits")),
      heart_rate_(make_figure("heart_rate")),
      rhythm_(make_figure("rhythm")),
      average_(new AverageView) {
    setObjectName("readings");
    for (QLabel* label : {title_, heart_, heart_rate_}) set_text_colour(*label, colour::ecg);
    heart_rate_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    heart_rate_->setAccessibleName(tr("Heart rate"));
    rhythm_->setAlignment(Qt::AlignRight);
    rhythm_->setAccessibleName(tr("Rhythm"));
    average_->setObjectName("average");
    average_->setAccessibleName(tr("Average beat"));
    auto* heading = new QHBoxLayout;
    heading->addWidget(title_);
    heading->addWidget(heart_);
    heading->addWidget(limits_, 1, Qt::AlignRight);

    auto* grid = new QGridLayout;
    grid->setVerticalSpacing(0);
    for (const Vital& figure : std::span(vitals).subspan(1)) {
        const auto place = static_cast<int>(figures_.size());
        QLabel* name = make_label(QString("%1, %2").arg(figure.name, figure.unit), "caption");
        name->setToolTip(tr(figure.meaning));
        name->setContentsMargins(0, 6, 0, 0);
        figures_.push_back(make_figure(figure.name));
        grid->addWidget(name, place / 3 * 2, place % 3);
        grid->addWidget(figures_.back(), place / 3 * 2 + 1, place % 3);
        grid->setColumnStretch(place % 3, 1);
    }
    auto* rule = new QFrame;
    rule->setFrameStyle(QFrame::HLine | static_cast<int>(QFrame::Plain));
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(margin_px, 10, margin_px, 8);
    column->setSpacing(4);
    column->addLayout(heading);
    for (QWidget* widget : std::array<QWidget*, 3>{heart_rate_, rhythm_, rule}) column->addWidget(widget);
    column->addLayout(grid);
    column->addSpacing(10);
    column->addWidget(average_, 1);
    column->addWidget(make_label(tr("Not a certified medical device"), "disclaimer"), 0, Qt::AlignHCenter);

    flash_.setSingleShot(true);
    connect(&flash_, &QTimer::timeout, heart_, &QLabel::clear);
    show_readings({});

    // A new style sheet forgets the fonts.
    follow_theme(this, [this] { fit_to(window()->width()); });
}

void ReadingsPanel::show_readings(const Readings& readings) {
    heart_rate_->setText(text_of(vitals[0], readings));
    const std::string_view title = rhythm_title(readings);
    rhythm_->setText(title.empty() ? "---" : qstring(title));
    for (size_t i = 0; i < figures_.size(); ++i) figures_[i]->setText(text_of(vitals[i + 1], readings));
    average_->show_beat(readings.average);
}

void ReadingsPanel::show_limits(const AlarmLimits& limits) {
    const QString whose = limits.patient_type == PatientType::adult ? tr("limits") : qstring(limits.patient().title);
    limits_->setText(tr("%1 %2–%3 /min").arg(whose).arg(limits.low_bpm).arg(limits.high_bpm));
}

void ReadingsPanel::flash_beat() {
    heart_->setText("♥");
    flash_.start(flash_ms);
}

void ReadingsPanel::fit_to(int window_width) {
    const int wide = std::clamp(window_width * 11 / 50, 250, 520);
    setFixedWidth(wide);
    const int inside = wide - 2 * margin_px;
    for (QLabel* label : {title_, heart_}) set_size(*label, inside / 12, QFont::Bold);
    heart_->setFixedSize(inside / 8, inside / 9);
    set_size(*heart_rate_, inside / 2, QFont::DemiBold);
    heart_rate_->setFixedHeight(inside * 12 / 25);
    set_size(*rhythm_, inside / 13, QFont::DemiBold);
    for (QLabel* label : figures_) set_size(*label, inside / 10, QFont::Medium);
}

}  // namespace tactus::ui
