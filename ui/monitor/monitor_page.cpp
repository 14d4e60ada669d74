#include "ui/monitor/monitor_page.h"

#include <QAction>
#include <QCryptographicHash>
#include <QDateTime>
#include <QDir>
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

constexpr int readings_ms = 950;
constexpr int message_ms = 10000;
constexpr int steps_a_second = 10;

QString unused_recording_name(const QDir& folder) {
    const QString stem = QDateTime::currentDateTime().toString("yyyy-MM-dd_HH-mm-ss");
    QString name = stem + ".tactus";
    for (int n = 2; folder.exists(name); ++n) name = QString("%1_%2.tactus").arg(stem).arg(n);
    return folder.filePath(name);
}

}  // namespace

MonitorPage::MonitorPage(Session& session, AlarmCentre& alarms, QString recordings_folder)
    : session_(session),
      recordings_folder_(std::move(recordings_folder)),
      traces_(new TraceArea(session)),
      readings_(new ReadingsPanel),
      trend_(new TrendPanel),
      scroll_(new QScrollBar(Qt::Horizontal, this)),
      message_(make_label({}, "message")),
      controls_(new ControlBar(session.settings())) {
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
    message_->hide();
    scroll_->setObjectName("scroll_back");
    scroll_->setAccessibleName(tr("Scroll back"));
    scroll_->setPageStep(5 * steps_a_second);
    scroll_->raise();
    scroll_->hide();
    setFocusPolicy(Qt::StrongFocus);

    alarms.watch(*traces_);
    readings_->show_limits(alarms.limits());
    connect(&alarms, &AlarmCentre::limits_changed, this, [this, &alarms] { readings_->show_limits(alarms.limits()); });
    connect(&session, &Session::beat, readings_, &ReadingsPanel::flash_beat);
    connect(&session, &Session::status_changed, this, &MonitorPage::show_status);
    connect(&session, &Session::sources_changed, this, [this] { controls_->set_frozen(false); });
    connect(traces_, &TraceArea::channels_changed, this, &MonitorPage::follow_channels);
    connect(controls_, &ControlBar::channels_chosen, this, &MonitorPage::choose_leads);
    connect(controls_, &ControlBar::view_changed, this, &MonitorPage::apply_view);
    connect(controls_, &ControlBar::filter_changed, this, &MonitorPage::apply_view);
    connect(controls_, &ControlBar::record_pressed, this, &MonitorPage::toggle_recording);
    connect(controls_, &ControlBar::frozen_changed, this, &MonitorPage::set_frozen);
    connect(controls_, &ControlBar::mark_pressed, this,
            [this, &alarms] { tell(tr("%1 is in the history, on the Alarms page.").arg(alarms.mark()), false); });
    connect(scroll_, &QScrollBar::valueChanged, this, [this](int steps) {
        if (scroll_->isHidden()) return;
        traces_->scroll_back(-static_cast<double>(steps) / steps_a_second);
        tell_scrolled();
    });
    addAction({}, QKeySequence(Qt::Key_L), this, &MonitorPage::toggle_all_leads);
    message_timer_.setSingleShot(true);
    connect(&message_timer_, &QTimer::timeout, message_, &QLabel::hide);
    since_readings_.start();
    apply_view();
}

void MonitorPage::apply_view() {
    traces_->set_view(controls_->view());
    session_.analysis().set_filter(controls_->filter());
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
    const int tall = message_->sizeHint().height();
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
    session_.settings().setValue(leads_key(), digits);
}

void MonitorPage::follow_channels() {
    if (const QString key = leads_key(); std::exchange(recalled_leads_, key) != key) {
        std::vector<bool> shown;
        for (const QChar digit : session_.settings().value(key).toString()) shown.push_back(digit == '1');
        if (!shown.empty()) traces_->show_channels(shown);
    }
    controls_->show_channels(traces_->channels());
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
    const std::vector<OpenSource>& sources = session_.sources();
    const bool has_signal = std::ranges::any_of(sources, &SourceStatus::has_signal, &OpenSource::status);
    const Readings latest = has_signal ? session_.readings() : Readings{};
    const bool is_due = since_readings_.elapsed() >= readings_ms;
    if (is_due || !latest.heart_rate_bpm) readings_->show_readings(latest);
    if (is_due) {
        since_readings_.restart();
        trend_->add(latest);
    }
    const bool shows_capture =
        std::ranges::any_of(sources, [](const OpenSource& s) { return s.status.state == LinkState::captured; });
    if (!std::exchange(showed_capture_, shows_capture) && shows_capture) {
        tell(tr("Drag from one beat to the next to measure. Freeze keeps this capture when another comes."), false);
    }

    const RecordingStatus recording = session_.acquisition().status().recording;
    if (recording_ && !recording.running) stop_recording();
    controls_->show_recording(recording_, recording.duration_s);
    if (const int64_t skipped = session_.analysis().skipped_samples();
        std::exchange(skipped_samples_, skipped) != skipped) {
        tell(tr("Too fast to analyse: %1 samples were not shown. A recording still has them.").arg(skipped), false);
    }
}

void MonitorPage::toggle_recording() {
    if (recording_) return stop_recording();
    try {
        const QDir folder(recordings_folder_);
        folder.mkpath(".");
        const QString path = unused_recording_name(folder);
        session_.start_recording(path);
        recording_ = true;
        tell(tr("Recording to %1").arg(path), false);
    } catch (const InputError& error) {
        tell(tr("Cannot record. %1").arg(qstring(error.what())), true);
    }
    controls_->show_recording(recording_, 0);
}

void MonitorPage::stop_recording() {
    session_.acquisition().stop_recording();
    recording_ = false;
    controls_->show_recording(false, 0);
    const RecordingStatus status = session_.acquisition().status().recording;
    if (!status.problem.empty()) return tell(tr("The recording has stopped. %1").arg(qstring(status.problem)), true);
    if (status.duration_s == 0) return tell(tr("No samples came, so nothing was recorded."), false);
    tell(tr("Saved %1 s in %2").arg(status.duration_s, 0, 'f', 0).arg(qstring(status.path.string())), false);
}

void MonitorPage::tell(const QString& message, bool lasting) {
    message_->setText(message);
    message_->setVisible(!message.isEmpty());
    lasting ? message_timer_.stop() : message_timer_.start(message_ms);
}

}  // namespace tactus::ui
