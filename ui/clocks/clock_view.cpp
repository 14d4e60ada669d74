#include "ui/clocks/clock_view.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QScrollBar>
#include <QVBoxLayout>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double shortest_span_s = 20;

}  // namespace

ClockView::ClockView()
    : level_(new QCheckBox(tr("Take off the mean drift"))),
      span_(new QComboBox),
      place_(new QScrollBar(Qt::Horizontal)),
      charts_(new ClockCharts),
      empty_(make_label(tr("Each sensor has a clock of its own. Its offset and its drift show here\nonce a device is "
                           "open, or three emulated nodes are started."),
                        "notice")) {
    empty_->setAlignment(Qt::AlignCenter);
    auto* controls = new QHBoxLayout;
    controls->setSpacing(16);
    for (size_t method = 0; method < methods_.size(); ++method) {
        const QString name = qstring(sync_method_names[method]);
        QCheckBox* box = methods_[method] = new QCheckBox(name.left(1).toUpper() + name.mid(1));
        box->setObjectName(name);
        follow_theme(box, [box, method] {
            box->setStyleSheet(QString("QCheckBox:enabled { color: %1; } QCheckBox::indicator:checked { background: "
                                       "%1; border-color: %1; }")
                                   .arg(colour_of(static_cast<SyncMethod>(method)).name()));
        });
        connect(box, &QCheckBox::clicked, this, [this] { redraw(); });
        controls->addWidget(box);
    }
    level_->setObjectName("level");
    span_->setObjectName("span");
    span_->setAccessibleName(tr("Time shown"));
    for (const auto& [title, seconds] : {std::pair(tr("1 minute"), 60.0),
                                         {tr("10 minutes"), 600.0},
                                         {tr("1 hour"), 3600.0},
                                         {tr("Everything"), 1e9}}) {
        span_->addItem(title, seconds);
    }
    span_->setCurrentIndex(1);
    place_->setAccessibleName(tr("Place in time"));
    place_->setRange(0, 0);
    controls->addStretch();
    controls->addWidget(level_);
    controls->addWidget(span_);
    connect(level_, &QCheckBox::clicked, this, [this] { redraw(); });
    connect(span_, &QComboBox::activated, this, [this] { redraw(); });
    connect(place_, &QScrollBar::valueChanged, this, [this] { redraw(); });

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addLayout(controls);
    column->addWidget(charts_, 1);
    column->addWidget(place_);
    empty_->setParent(this);
}

void ClockView::show_history(const ClockHistory* history, double origin_s) {
    history_ = history;
    origin_s_ = origin_s;
    if (history && std::exchange(own_method_, history->method()) != history->method()) {
        methods_[static_cast<size_t>(history->method())]->setChecked(true);
    }
    for (size_t method = 0; method < methods_.size(); ++method) {
        methods_[method]->setEnabled(history && (history->is_polled() || method == 0));
    }
    redraw();
}

void ClockView::resizeEvent(QResizeEvent* /*event*/) {
    redraw();
}

void ClockView::redraw() {
    ChartChoice choice{.origin_s = origin_s_, .is_level = level_->isChecked()};
    for (size_t method = 0; method < methods_.size(); ++method) {
        choice.methods[method] = methods_[method]->isChecked() && methods_[method]->isEnabled();
    }
    const bool has_points = history_ && !history_->points().empty();
    const double first_s = has_points ? history_->points().front().time_s : 0;
    const double last_s = has_points ? history_->points().back().time_s : 0;
    const double span_s = std::clamp(last_s - first_s, shortest_span_s, span_->currentData().toDouble());

    empty_->setHidden(history_ != nullptr);
    empty_->adjustSize();
    empty_->move((width() - empty_->width()) / 2, height() / 4);

    // At its right end the bar follows the newest polls.
    const QSignalBlocker quiet(place_);
    const bool follows = place_->value() == place_->maximum();
    place_->setMaximum(static_cast<int>(std::max(last_s - first_s - span_s, 0.0)));
    place_->setPageStep(static_cast<int>(span_s));
    place_->setSingleStep(static_cast<int>(span_s / 10));
    if (follows) place_->setValue(place_->maximum());
    place_->setVisible(place_->maximum() > 0);
    choice.from_s = follows ? std::max(first_s, last_s - span_s) : first_s + place_->value();
    choice.to_s = choice.from_s + span_s;
    charts_->show_history(history_, choice);
}

}  // namespace tactus::ui
