#include "ui/monitor/monitor_page.h"

#include <QAction>
#include <QCryptographicHash>
#include <QDateTime>
#include <QGridLayout>
#include <QLabel>
#include <QScrollBar>
#include <QWheelEvent>

#include "core/base/input_error.h"
#include "ui/monitor/control_bar.h"
#include "ui/monitor/readings_panel.h"
#include "ui/monitor/trend_panel.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int message_ms = 10000;
constexpr int steps_a_second = 10;

/// A new name by the date and time. The number keeps apart two recordings whose files are not made yet.
ChoosePath path_in(const std::filesystem::path& folder, int started_this_second) {
    const std::string stem = QDateTime::currentDateTime().toString("yyyy-MM-dd_HH-mm-ss").toStdString();
    return [=] {
        std::error_code ignored;
        std::filesystem::create_directories(folder, ignored);
        return free_recording_name(folder, stem, started_this_second + 1);
    };
}

}  // namespace

MonitorPage::MonitorPage(BedView& bed, SettingsFile& settings, const StoredDevices& devices, QString recordings_folder)
    : bed_(bed),
      settings_(settings),
      recordings_folder_(std::move(recordings_folder)),
      traces_(new TraceArea(bed)),
      readings_(new ReadingsPanel),
      trend_(new TrendPanel),
      scroll_(new QScrollBar(Qt::Horizontal, this)),
      message_(make_label({}, "message")),
      controls_(new ControlBar(settings)) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(0);
    grid->addWidget(traces_, 0, 0);
    grid->addWidget(trend_, 1, 0);
    grid->addWidget(readings_, 0, 1, 2, 1);
    grid->addWidget(controls_, 2, 0, 1, 2);
    grid->setRowStretch(0, 1);
    grid->setColumnStretch(0, 1);

    // Over the lanes and not beside them, so that these do not change their scale.
    message_->setParent(this);
    message_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    message_->setWordWrap(true);
    message_->hide();
    scroll_->setObjectName("scroll_back");
    scroll_->setAccessibleName(tr("Scroll back"));
    scroll_->setPageStep(5 * steps_a_second);
    scroll_->raise();
    scroll_->hide();
    setFocusPolicy(Qt::StrongFocus);

    traces_->set_screen_factor(devices.screen_factor());
    connect(&devices, &StoredDevices::changed, this,
            [this, &devices] { traces_->set_screen_factor(devices.screen_factor()); });
    readings_->show_limits(bed.now().limits);
    connect(&bed, &BedView::limits_changed, this, [this] {
        readings_->show_limits(bed_.now().limits);
        apply_view();
    });
    connect(&bed, &BedView::beat, readings_, &ReadingsPanel::flash_beat);
    connect(&bed, &BedView::status_changed, this, &MonitorPage::show_status);
    connect(&bed, &BedView::sources_changed, this, [this] { controls_->set_frozen(false); });
    connect(traces_, &TraceArea::channels_changed, this, &MonitorPage::follow_channels);
    connect(controls_, &ControlBar::channels_chosen, this, &MonitorPage::choose_leads);
    connect(controls_, &ControlBar::view_changed, this, &MonitorPage::apply_view);
    connect(controls_, &ControlBar::filter_changed, this, &MonitorPage::apply_view);
    connect(controls_, &ControlBar::record_pressed, this, &MonitorPage::toggle_recording);
    connect(controls_, &ControlBar::frozen_changed, this, &MonitorPage::set_frozen);
    connect(controls_, &ControlBar::mark_pressed, this, [this] {
        bed_.send(&Bed::mark);
        const AlarmHistory::Entries& history = *bed_.now().history;
        const std::string& name = std::ranges::find(history, 0, &HistoryEntry::alarm_id)->text;
        tell(tr("%1 is in the history, on the Alarms page.").arg(qstring(name)), false);
    });
    connect(scroll_, &QScrollBar::valueChanged, this, [this](int steps) {
        if (scroll_->isHidden()) return;
        traces_->scroll_back(-static_cast<double>(steps) / steps_a_second);
        tell_scrolled();
    });
    addAction({}, QKeySequence(Qt::Key_L), this, &MonitorPage::toggle_all_leads);
    message_timer_.setSingleShot(true);
    connect(&message_timer_, &QTimer::timeout, message_, &QLabel::hide);
    apply_view();
}

void MonitorPage::apply_view() {
    ViewChoice view = controls_->view();
    view.heart_speed = bed_.now().limits.patient().speed;
    traces_->set_view(view);
    bed_.send(&Bed::set_filter, controls_->filter());
    trend_->setVisible(controls_->shows_trend());
    place_overlays();
}

void MonitorPage::resizeEvent(QResizeEvent* /*event*/) {
    readings_->fit_to(width());
    trend_->setFixedHeight(std::max(height() / 5, 130));
    place_overlays();
}

void MonitorPage::place_overlays() {
    layout()->activate();
    const int foot = traces_->geometry().bottom() + 1;
    const int bar = scroll_->isHidden() ? 0 : scroll_->sizeHint().height();
    const int tall = message_->heightForWidth(traces_->width());
    scroll_->setGeometry(0, foot - bar, traces_->width(), bar);
    message_->setGeometry(0, foot - bar - tall, traces_->width(), tall);
}

void MonitorPage::wheelEvent(QWheelEvent* event) {
    const QPoint turn = event->angleDelta();
    scroll_by(-(turn.x() + turn.y()) * steps_a_second / QWheelEvent::DefaultDeltasPerStep);
}

void MonitorPage::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_Left && event->key() != Qt::Key_Right) return QWidget::keyPressEvent(event);
    scroll_by(event->key() == Qt::Key_Left ? -steps_a_second : steps_a_second);
}

void MonitorPage::scroll_by(int steps) {
    if (steps < 0) controls_->set_frozen(true);
    scroll_->setValue(scroll_->value() + steps);
}

void MonitorPage::set_frozen(bool frozen) {
    traces_->set_frozen(frozen);
    frozen_at_ = QTime::currentTime();
    scroll_->hide();
    scroll_->setRange(-static_cast<int>(traces_->reach_back_s() * steps_a_second), 0);
    scroll_->setValue(0);
    scroll_->setVisible(scroll_->minimum() < 0);
    place_overlays();
    frozen ? tell_scrolled() : tell({}, true);
}

void MonitorPage::tell_scrolled() {
    const double back_s = -static_cast<double>(scroll_->value()) / steps_a_second;
    const QString place = back_s == 0 ? QString() : tr(", and %1 s back").arg(back_s, 0, 'f', 1);
    tell(tr("Frozen at %1%2. Drag on a trace to measure; readings, alarms and recording go on.")
             .arg(frozen_at_.toString("HH:mm:ss"), place),
         true);
}

/// The choice of leads is remembered for each set of channels.
QString MonitorPage::leads_key() const {
    QStringList names;
    for (const ChannelEntry& channel : traces_->channels()) names << channel.name;
    return "leads/" + QCryptographicHash::hash(names.join('\n').toUtf8(), QCryptographicHash::Sha1).toHex().left(12);
}

void MonitorPage::choose_leads(const std::vector<bool>& shown) {
    traces_->show_channels(shown);
    QString digits;
    for (const ChannelEntry& channel : traces_->channels()) digits += channel.shown ? '1' : '0';
    settings_.set(leads_key(), digits);
}

void MonitorPage::follow_channels() {
    if (const QString key = leads_key(); std::exchange(recalled_leads_, key) != key) {
        std::vector<bool> shown;
        for (const QChar digit : settings_.value(key).toString()) shown.push_back(digit == '1');
        if (!shown.empty()) traces_->show_channels(shown);
    }
    controls_->show_channels(traces_->channels());
    bed_.send(&Bed::choose_strip_traces, traces_->shown_traces());
}

void MonitorPage::toggle_all_leads() {
    std::vector<bool> shown;
    for (const ChannelEntry& channel : traces_->channels()) shown.push_back(channel.shown);
    if (std::ranges::count(shown, true) < std::min<int64_t>(std::ssize(shown), TraceArea::most_lanes)) {
        choose_leads(std::vector(shown.size(), true));
        leads_before_all_ = shown;
    } else {
        choose_leads(leads_before_all_.size() == shown.size() ? leads_before_all_ : traces_->usual_channels());
    }
}

void MonitorPage::show_status() {
    const std::vector<OpenSource>& sources = bed_.sources();
    readings_->show_readings(bed_.now().readings);
    trend_->show_trend(bed_.now().trend);
    const bool shows_capture =
        std::ranges::any_of(sources, [](const OpenSource& s) { return s.status.state == LinkState::captured; });
    if (!std::exchange(showed_capture_, shows_capture) && shows_capture) {
        tell(tr("Drag from one beat to the next to measure. Freeze keeps this capture when another comes."), false);
    }
    show_recordings();
}

void MonitorPage::toggle_recording() {
    if (bed_.now().is_recording()) return bed_.send(&Bed::stop_recording);
    const qint64 second = QDateTime::currentSecsSinceEpoch();
    started_this_second_ = std::exchange(started_second_, second) == second ? started_this_second_ + 1 : 0;
    bed_.send(&Bed::start_recording, path_in(recordings_folder_.toStdString(), started_this_second_));
}

void MonitorPage::show_recordings() {
    const std::vector<RecordingStatus>& recordings = bed_.now().recordings;
    controls_->show_recording(bed_.now().is_recording(), recordings.empty() ? 0 : recordings.back().elapsed_s);
    std::map<int, RecordingStage> told;
    for (const RecordingStatus& recording : recordings) {
        const auto& stage = told[recording.number] = {recording.state, recording.files.path, recording.files.troubles,
                                                      recording.files.is_troubled};
        if (!told_recordings_.contains(recording.number) || told_recordings_[recording.number] != stage)
            tell_of(recording);
    }
    told_recordings_ = std::move(told);
}

void MonitorPage::tell_of(const RecordingStatus& recording) {
    const RecordingFiles& files = recording.files;
    const QString path = qstring(files.path.string());
    const QString trouble = files.trouble ? qstring(files.trouble->reason()) : QString();
    const QString seconds = QString::number(recording.duration_s, 'f', 0);
    if (recording.error) {
        const QString text = path.isEmpty() ? tr("Cannot record. %1") : tr("The recording is not whole. %1");
        tell(text.arg(qstring(recording.error->what())), true);
    } else if (files.is_troubled) {
        tell(tr("The samples wait in memory, and Tactus keeps trying: %1 (%2)").arg(trouble, path), true);
    } else if (recording.state == RecordingState::recording && files.trouble) {
        tell(tr("The recording goes on in %1, after: %2").arg(path, trouble), !files.earlier.empty());
    } else if (recording.state == RecordingState::recording) {
        tell(path.isEmpty() ? tr("Recording") : tr("Recording to %1").arg(path), false);
    } else if (recording.state == RecordingState::closing) {
        tell(tr("Saving %1 s…").arg(seconds), true);
    } else if (recording.duration_s == 0) {
        tell(tr("No samples came, so nothing was recorded."), false);
    } else {
        QStringList parts;
        for (const std::filesystem::path& earlier : files.earlier) parts << qstring(earlier.string());
        const QString text = recording.lost_samples > 0 ? tr("Saved %1 s in %2, with a gap where the disk was too slow")
                                                        : tr("Saved %1 s in %2");
        tell(text.arg(seconds, (parts << path).join(tr(", then "))), recording.lost_samples > 0 || files.trouble);
    }
}

void MonitorPage::tell(const QString& message, bool lasting) {
    message_->setText(message);
    message_->setVisible(!message.isEmpty());
    place_overlays();
    lasting ? message_timer_.stop() : message_timer_.start(message_ms);
}

}  // namespace tactus::ui
