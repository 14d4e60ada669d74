#include "ui/monitor/readings_panel.h"

#include <QGridLayout>
#include <QLabel>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

struct Figure {
    const char* name;
    const char* meaning;
    std::optional<double> (*of)(const Readings&);
};

constexpr std::array<Figure, 5> figures{{
    {"RR", "Between the last two beats", [](const Readings& r) { return r.rr_ms; }},
    {"PR", "From the start of P to the start of QRS", [](const Readings& r) { return r.intervals.pr_ms; }},
    {"QRS", "The width of the QRS complex", [](const Readings& r) { return r.intervals.qrs_ms; }},
    {"QT", "From the start of QRS to the end of T", [](const Readings& r) { return r.intervals.qt_ms; }},
    {"QTc", "QT corrected for the rate (Fridericia)", [](const Readings& r) { return r.intervals.qtc_ms; }},
}};

QString whole_or_dashes(std::optional<double> value) {
    return value ? QString::number(std::lround(*value)) : "---";
}

void set_size(QLabel& label, int pixels, QFont::Weight weight) {
    QFont font = label.font();
    font.setPixelSize(pixels);
    font.setWeight(weight);
    label.setFont(font);
}

}  // namespace

ReadingsPanel::ReadingsPanel() : heart_rate_(make_label({}, "heart_rate")) {
    setObjectName("readings");
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(22, 16, 22, 16);
    grid->setVerticalSpacing(10);
    grid->setColumnStretch(1, 1);

    QLabel* title = make_label(tr("HR"));
    set_size(*title, 20, QFont::Bold);
    for (QLabel* label : {title, heart_rate_}) set_text_colour(*label, colour::ecg);
    heart_rate_->setAlignment(Qt::AlignRight);
    heart_rate_->setAccessibleName(tr("Heart rate"));
    auto* rule = new QFrame;
    rule->setFrameStyle(QFrame::HLine | static_cast<int>(QFrame::Plain));
    grid->addWidget(title, 0, 0);
    grid->addWidget(make_label(tr("beats/min"), "caption"), 0, 1, 1, 2, Qt::AlignRight);
    grid->addWidget(heart_rate_, 1, 0, 1, 3);
    grid->addWidget(rule, 2, 0, 1, 3);

    for (const Figure& figure : figures) {
        const int row = grid->rowCount();
        QLabel* name = make_label(figure.name);
        set_size(*name, 16, QFont::DemiBold);
        set_text_colour(*name, colour::quiet_text);
        name->setToolTip(tr(figure.meaning));
        intervals_.push_back(make_label({}, figure.name));
        grid->addWidget(name, row, 0);
        grid->addWidget(intervals_.back(), row, 1, Qt::AlignRight);
        grid->addWidget(make_label(tr("ms"), "caption"), row, 2);
    }
    grid->setRowStretch(grid->rowCount(), 1);
    QLabel* disclaimer = make_label(tr("Not a certified medical device"), "disclaimer");
    grid->addWidget(disclaimer, grid->rowCount(), 0, 1, 3, Qt::AlignHCenter);
    show_readings({});
}

void ReadingsPanel::show_readings(const Readings& readings) {
    heart_rate_->setText(whole_or_dashes(readings.heart_rate_bpm));
    for (size_t i = 0; i < figures.size(); ++i) intervals_[i]->setText(whole_or_dashes(figures[i].of(readings)));
}

void ReadingsPanel::fit_to(int window_width) {
    const int wide = std::clamp(window_width / 5, 230, 460);
    setFixedWidth(wide);
    set_size(*heart_rate_, (wide - 44) / 2, QFont::DemiBold);
    for (QLabel* label : intervals_) set_size(*label, wide / 9, QFont::Medium);
}

}  // namespace tactus::ui
