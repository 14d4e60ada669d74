#include "ui/bedside/replay_control.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QProxyStyle>
#include <QPushButton>
#include <QSlider>

#include "ui/paper/wording.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int settling_ms = 600;

/// A click goes to that time, as in a player, and not a page towards it.
class JumpingStyle : public QProxyStyle {
public:
    JumpingStyle() : QProxyStyle("Fusion") {}

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override {
        return hint == SH_Slider_AbsoluteSetButtons ? int{Qt::LeftButton}
                                                    : QProxyStyle::styleHint(hint, option, widget, data);
    }
};

}  // namespace

ReplayControl::ReplayControl(BedView& bed, SourceId source)
    : bed_(bed),
      source_(source),
      pause_(make_key_button({}, "pause_replay", QKeySequence("Ctrl+K"), tr("Pause the replay, or go on"))),
      position_(new QSlider(Qt::Horizontal)),
      time_(make_label({}, "replay_time")) {
    auto* style = new JumpingStyle;
    style->setParent(this);
    position_->setStyle(style);
    position_->setObjectName("replay_position");
    position_->setAccessibleName(tr("Time in the record"));
    position_->setToolTip(tr("Move the replay to any time"));
    position_->setFocusPolicy(Qt::TabFocus);
    position_->setTracking(false);
    position_->setSingleStep(10);
    position_->setPageStep(60);
    position_->setMinimumWidth(60);
    setMaximumWidth(560);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins({});
    row->addWidget(pause_);
    row->addWidget(position_, 1);
    row->addWidget(time_);
    connect(pause_, &QPushButton::clicked, this, &ReplayControl::toggle_pause);
    connect(position_, &QSlider::sliderMoved, this, &ReplayControl::show_time);
    connect(position_, &QSlider::valueChanged, this, &ReplayControl::move_to);
    connect(&bed, &BedView::status_changed, this, &ReplayControl::show_position);
    show_position();
}

void ReplayControl::show_position() {
    const OpenSource* source = bed_.find(source_);
    if (!source) return;

    // A capture of a link can be neither paused nor moved.
    if (!source->status.found.empty()) hide();
    const bool stands = source->status.state == LinkState::paused || source->status.state == LinkState::ended;
    if (const QString name = stands ? tr("Play") : tr("Pause"); pause_->accessibleName() != name) {
        pause_->setAccessibleName(name);
        pause_->setIcon(themed_icon(stands ? "play-fill" : "pause-fill"));
    }
    const std::optional<ReplayPosition>& replay = source->status.device.replay;
    if (!replay || position_->isSliderDown() || !settling_.hasExpired()) return;
    const QSignalBlocker quietly(position_);
    position_->setMaximum(static_cast<int>(replay->length_s));
    position_->setValue(static_cast<int>(replay->time_s));
    show_time(position_->value());
}

void ReplayControl::show_time(int second) {
    time_->setText(clock_text(second) + " / " + clock_text(position_->maximum()));

    // Its digits differ in width, which would shake the slider.
    time_->setFixedWidth(fontMetrics().horizontalAdvance('0') *
                         (2 * static_cast<int>(clock_text(position_->maximum()).size()) + 1));
}

void ReplayControl::toggle_pause() {
    const OpenSource* source = bed_.find(source_);
    if (!source) return;
    if (source->status.state == LinkState::ended) return move_to(0);
    bed_.send(&Bed::adjust, source_, "paused", source->status.state == LinkState::paused ? "off" : "on");
}

void ReplayControl::move_to(int second) {
    settling_.setRemainingTime(settling_ms);
    show_time(second);
    bed_.send(&Bed::adjust, source_, "position", std::to_string(second));
}

}  // namespace tactus::ui
