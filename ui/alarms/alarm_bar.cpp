#include "ui/alarms/alarm_bar.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QTime>

#include "ui/alarms/alarm_look.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// Half a cycle, at 2 Hz and at 0.6 Hz.
constexpr int high_flash_ms = 250;
constexpr int medium_flash_ms = 833;

}  // namespace

/// Flashes until it is acknowledged, and then keeps an outline alone.
class AlarmBar::Banner : public QLabel {
public:
    Banner(const char* name, const QString& title) {
        setObjectName(name);
        setAccessibleName(title);
        setTextFormat(Qt::PlainText);
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        connect(&flash_, &QTimer::timeout, this, [this] {
            is_lit_ = !is_lit_;
            update();
        });
    }

    void show_alarms(const std::vector<Alarm>& alarms, const QString& otherwise) {
        QStringList texts;
        for (const Alarm& alarm : alarms) {
            const QString text = priority_sign(alarm.priority()) + ' ' + qstring(alarm.text());
            texts << (alarm.is_over      ? tr("%1 (ended)").arg(text)
                      : alarm.is_unknown ? tr("%1 (state unknown)").arg(text)
                                         : text);
        }
        setText(alarms.empty() ? otherwise : texts.join("    "));
        const auto priority = alarms.empty() ? std::nullopt : std::optional(alarms[0].priority());
        const bool is_new =
            std::ranges::any_of(alarms, [&](const Alarm& a) { return !a.acknowledged_s && a.priority() == priority; });
        if (priority == priority_ && is_new == is_new_) return;
        priority_ = priority;
        is_lit_ = is_new_ = is_new;
        flash_.stop();
        if (is_new && priority != Priority::technical)
            flash_.start(priority == Priority::high ? high_flash_ms : medium_flash_ms);
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        QFont type = font();
        QColor ink = colour::quiet_text;
        if (priority_) {
            const QColor own = priority_colour(*priority_);
            QColor tint = own;
            tint.setAlpha(is_new_ ? 70 : 25);
            painter.setPen(QPen(own, 2));
            painter.setBrush(is_lit_ ? own : tint);
            painter.drawRoundedRect(rect().adjusted(1, 1, -1, -1), 5, 5);
            ink = !is_lit_ ? colour::text : priority_ == Priority::high ? Qt::white : Qt::black;
            type.setPixelSize(priority_ == Priority::technical ? height() * 2 / 5 : height() * 3 / 5);
            type.setBold(true);
        }
        painter.setFont(type);
        painter.setPen(ink);
        painter.drawText(rect().adjusted(12, 0, -8, 0), Qt::AlignVCenter,
                         painter.fontMetrics().elidedText(text(), Qt::ElideRight, width() - 20));
    }

private:
    std::optional<Priority> priority_;
    bool is_new_ = false;
    bool is_lit_ = false;
    QTimer flash_;
};

AlarmBar::AlarmBar(BedView& bed, const Sounder& sounder, QWidget* first)
    : bed_(bed),
      patient_(new Banner("alarm", tr("Patient alarms"))),
      technical_(new Banner("technical_alarm", tr("Technical alarms"))),
      silence_(make_key_button({}, "silence", Qt::Key_S, tr("No tones for two minutes"))),
      acknowledge_(make_key_button(tr("Acknowledge"), "acknowledge", Qt::Key_A, tr("These alarms have been seen"))) {
    setObjectName("alarm_bar");
    QLabel* no_sound = make_label(tr("No sound device:\nalarms are silent"), "no_sound");
    no_sound->setVisible(!sounder.has_device());
    silence_->setCheckable(true);
    silence_->setMinimumWidth(112);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(14, 3, 14, 5);
    row->addWidget(first);
    row->addWidget(patient_, 3);
    row->addWidget(technical_, 2);
    for (QWidget* widget : std::array<QWidget*, 3>{no_sound, silence_, acknowledge_}) row->addWidget(widget);
    connect(&sounder, &Sounder::device_changed, this,
            [no_sound, &sounder] { no_sound->setVisible(!sounder.has_device()); });
    connect(silence_, &QPushButton::clicked, this, [this] { bed_.send(&Bed::toggle_silence); });
    connect(acknowledge_, &QPushButton::clicked, this, [this] { bed_.send(&Bed::acknowledge); });
    connect(&bed, &BedView::status_changed, this, &AlarmBar::show_alarms);
    show_alarms();
}

void AlarmBar::resizeEvent(QResizeEvent* /*event*/) {
    setFixedHeight(std::clamp(width() / 28, 44, 80));
}

void AlarmBar::show_alarms() {
    std::vector<Alarm> of_patient;
    std::vector<Alarm> technical;
    for (const Alarm& alarm : bed_.now().alarms)
        (alarm.priority() == Priority::technical ? technical : of_patient).push_back(alarm);
    patient_->show_alarms(of_patient, tr("No alarm"));
    technical_->show_alarms(technical, {});
    patient_->setVisible(!of_patient.empty() || technical.empty());
    technical_->setVisible(!technical.empty());
    acknowledge_->setEnabled(std::ranges::any_of(bed_.now().alarms, [](const Alarm& a) { return !a.acknowledged_s; }));
    const auto left_s = static_cast<int>(std::ceil(bed_.now().silence_left_s));
    silence_->setChecked(left_s > 0);
    silence_->setText(left_s > 0 ? tr("Silent %1").arg(QTime(0, 0).addSecs(left_s).toString("m:ss")) : tr("Silence"));
}

}  // namespace tactus::ui
