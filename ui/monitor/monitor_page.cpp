#include "ui/monitor/monitor_page.h"

#include <QBoxLayout>
#include <QDateTime>
#include <QDir>
#include <QLabel>

#include "core/signal/input_error.h"
#include "ui/monitor/control_bar.h"
#include "ui/monitor/readings_panel.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int readings_ms = 950;
constexpr int message_ms = 10000;

QString unused_recording_name(const QDir& folder) {
    const QString stem = QDateTime::currentDateTime().toString("yyyy-MM-dd_HH-mm-ss");
    QString name = stem + ".tactus";
    for (int n = 2; folder.exists(name); ++n) name = QString("%1_%2.tactus").arg(stem).arg(n);
    return folder.filePath(name);
}

}  // namespace

MonitorPage::MonitorPage(Session& session, QString recordings_folder)
    : session_(session),
      recordings_folder_(std::move(recordings_folder)),
      traces_(new TraceArea(session)),
      readings_(new ReadingsPanel),
      message_(make_label({}, "message")),
      controls_(new ControlBar) {
    auto* middle = new QHBoxLayout;
    middle->addWidget(traces_, 1);
    middle->addWidget(readings_);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addLayout(middle, 1);
    layout->addWidget(controls_);

    // Over the lanes and not beside them, so that a message does not change their scale.
    message_->setParent(this);
    message_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    message_->hide();
    setFocusPolicy(Qt::StrongFocus);

    connect(&session, &Session::frame, this, &MonitorPage::take_readings);
    connect(&session, &Session::status_changed, this, &MonitorPage::show_status);
    connect(&session, &Session::sources_changed, controls_, &ControlBar::unfreeze);
    connect(traces_, &TraceArea::channels_changed, this, [this] { controls_->show_channels(traces_->channels()); });
    connect(controls_, &ControlBar::channels_chosen, traces_, &TraceArea::show_channels);
    connect(controls_, &ControlBar::view_changed, this, [this] { traces_->set_view(controls_->view()); });
    connect(controls_, &ControlBar::filter_changed, this,
            [this] { session_.analysis().set_filter(controls_->filter()); });
    connect(controls_, &ControlBar::record_pressed, this, &MonitorPage::toggle_recording);
    connect(controls_, &ControlBar::frozen_changed, this, [this](bool frozen) {
        traces_->set_frozen(frozen);
        tell(frozen ? tr("Frozen. Drag on a trace to measure; readings and recording go on.") : "", true);
    });
    message_timer_.setSingleShot(true);
    connect(&message_timer_, &QTimer::timeout, message_, &QLabel::hide);
    since_readings_.start();
}

void MonitorPage::resizeEvent(QResizeEvent* /*event*/) {
    readings_->fit_to(width());
    layout()->activate();
    const int tall = message_->sizeHint().height();
    message_->setGeometry(0, controls_->y() - tall, traces_->width(), tall);
}

void MonitorPage::take_readings(const std::vector<StreamNews>& news) {
    // What is read off a waveform goes before what a strap reports, which has no intervals.
    const auto rank = [](const StreamNews& one) {
        return std::pair(std::ranges::none_of(one.stream->channels, shows_the_heart), one.stream->source);
    };
    const StreamNews* best = nullptr;
    for (const StreamNews& one : news) {
        const bool will_do = one.readings.heart_rate_bpm && session_.find(one.stream->source)->status.has_signal();
        if (will_do && (!best || rank(one) < rank(*best))) best = &one;
    }
    latest_ = best ? best->readings : Readings{};
}

void MonitorPage::show_status() {
    const std::vector<OpenSource>& sources = session_.sources();
    if (std::ranges::none_of(sources, &SourceStatus::has_signal, &OpenSource::status)) latest_ = {};
    if (!latest_.heart_rate_bpm || since_readings_.elapsed() >= readings_ms) {
        if (latest_.heart_rate_bpm) since_readings_.restart();
        readings_->show_readings(latest_);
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
        session_.acquisition().start_recording(path.toStdString());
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
