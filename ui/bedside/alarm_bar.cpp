#include "ui/bedside/alarm_bar.h"

#include <QHBoxLayout>
#include <QPushButton>
#include <QTime>

#include "ui/paper/ink.h"
#include "ui/paper/wording.h"
#include "ui/shared/figure.h"
#include "ui/shared/icons.h"

namespace tactus::ui {

/// The most urgent alarm is large. The others follow in smaller letters, and those without room are counted.
class AlarmBar::Banner : public QLabel {
public:
    Banner(const char* name, const QString& title, bool is_technical) : is_technical_(is_technical) {
        setObjectName(name);
        setAccessibleName(title);
        setTextFormat(Qt::PlainText);
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    }

    /// Gives how many are its own.
    qsizetype show_alarms(std::span<const Alarm> alarms, const QString& otherwise) {
        const auto is_own = [this](const Alarm& alarm) {
            return (alarm.priority() == Priority::technical) == is_technical_;
        };
        texts_.clear();
        for (const Alarm& alarm : alarms) {
            if (!is_own(alarm)) continue;
            const QString text = priority_sign(alarm.priority()) + ' ' + qstring(alarm.text());
            texts_ << (alarm.is_over      ? tr("%1 (ended)").arg(text)
                       : alarm.is_unknown ? tr("%1 (state unknown)").arg(text)
                                          : text);
        }
        setText(texts_.isEmpty() ? otherwise : texts_.join("    "));
        setToolTip(texts_.isEmpty() ? QString() : plain_tip(texts_.join('\n')));
        ground_.show_alarms(alarms, is_own);
        return texts_.size();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        QRect room = rect().adjusted(12, 0, -8, 0);
        if (texts_.isEmpty()) {
            painter.setPen(colour::quiet_text);
            return painter.drawText(room, Qt::AlignVCenter, text());
        }
        const QColor ink = ground_.draw(painter, rect(), {});
        const int small_px = height() * 9 / 25;
        set_type(painter, small_px, ink);
        const int count_px = painter.fontMetrics().horizontalAdvance("+00 ");
        for (qsizetype i = 0; i < texts_.size(); ++i) {
            const int wide = room.width() - (i + 1 < texts_.size() ? count_px : 0);
            int size = i > 0 ? small_px : height() * (is_technical_ ? 12 : 14) / 25;
            const auto width_at = [&](int pixels) {
                set_type(painter, pixels, ink, true);
                return painter.fontMetrics().horizontalAdvance(texts_[i]);
            };
            while (width_at(size) > wide && size > small_px) --size;
            if (i > 0 && width_at(size) > wide)
                return painter.drawText(room, Qt::AlignVCenter | Qt::AlignRight, QString("+%1").arg(texts_.size() - i));
            const int taken = std::min(width_at(size), wide);
            painter.drawText(room, Qt::AlignVCenter,
                             painter.fontMetrics().elidedText(texts_[i], Qt::ElideRight, wide + 1));
            room.setLeft(room.left() + std::min(taken + 2 * small_px, wide));
        }
    }

private:
    bool is_technical_;
    QStringList texts_;
    AlarmGround ground_{*this};
};

AlarmBar::AlarmBar(BedView& bed, QWidget* first)
    : bed_(bed),
      patient_(new Banner("alarm", tr("Patient alarms"), false)),
      technical_(new Banner("technical_alarm", tr("Technical alarms"), true)),
      heart_(make_icon_label("heart-pulse", colour::ecg, 20)),
      heart_rate_(new Figure("top_heart_rate", tr("Heart rate"), colour::ecg)),
      silence_(make_key_button({}, "silence", Qt::Key_S, tr("No tones for two minutes"))),
      acknowledge_(make_key_button(tr("Acknowledge"), "acknowledge", Qt::Key_A, tr("These alarms have been seen"))),
      clock_(make_label({}, "clock")) {
    setObjectName("alarm_bar");
    heart_rate_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Ignored);
    silence_->setIcon(themed_icon("volume-mute"));
    silence_->setCheckable(true);
    silence_->setMinimumWidth(116);
    acknowledge_->setIcon(themed_icon("check2-circle"));
    clock_->setAccessibleName(tr("Time of day"));
    clock_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    clock_->setFixedWidth(86);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 5, 10, 5);
    row->addWidget(first);
    row->addWidget(patient_, 3);
    row->addWidget(technical_, 2);
    for (QWidget* widget : std::initializer_list<QWidget*>{heart_, heart_rate_, silence_, acknowledge_, clock_})
        row->addWidget(widget);
    connect(silence_, &QPushButton::clicked, this, [this] { bed_.send(&Bed::toggle_silence); });
    connect(acknowledge_, &QPushButton::clicked, this, [this] { bed_.send(&Bed::acknowledge); });
    connect(&bed, &BedView::status_changed, this, &AlarmBar::show_status);
    show_status();
}

void AlarmBar::show_heart_rate(bool is_shown) {
    heart_->setVisible(is_shown);
    heart_rate_->setVisible(is_shown);
}

void AlarmBar::resizeEvent(QResizeEvent* /*event*/) {
    setFixedHeight(std::clamp(width() / 28, 48, 80));
    heart_rate_->setFixedWidth(height() * 8 / 5);
}

void AlarmBar::show_status() {
    const BedSnapshot& now = bed_.now();
    const bool has_patients =
        patient_->show_alarms(now.alarms, now.sources.empty() ? tr("Not monitoring") : tr("No alarm")) > 0;
    const bool has_technical = technical_->show_alarms(now.alarms, {}) > 0;
    patient_->setVisible(has_patients || !has_technical);
    technical_->setVisible(has_technical);
    heart_rate_->setText(text_of(vital(VitalId::heart_rate), now.readings));
    heart_rate_->show_alarms(now.alarms, Watched::heart_rate);
    acknowledge_->setEnabled(std::ranges::any_of(now.alarms, [](const Alarm& a) { return !a.acknowledged_s; }));
    silence_->setChecked(now.silence_left_s > 0);
    silence_->setText(now.silence_left_s > 0 ? tr("Silent %1").arg(clock_text(std::ceil(now.silence_left_s)))
                                             : tr("Silence"));
    clock_->setText(QTime::currentTime().toString("HH:mm:ss"));
}

}  // namespace tactus::ui
