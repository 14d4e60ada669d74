#include "ui/monitor/monitor_page.h"

#include <QBoxLayout>
#include <QDateTime>
#include <QDir>
#include <QLabel>

#include "core/signal/input_error.h"
#include "ui/monitor/control_bar.h"
#include "ui/monitor/link_text.h"
#include "ui/monitor/readings_panel.h"
#include "ui/monitor/source_bar.h"
#include "ui/monitor/source_dialog.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int frame_ms = 16;
constexpr int idle_frame_ms = 200;
constexpr int status_ms = 250;
constexpr int readings_ms = 950;
constexpr int message_ms = 10000;

QString unused_recording_name(const QDir& folder) {
    const QString stem = QDateTime::currentDateTime().toString("yyyy-MM-dd_HH-mm-ss");
    QString name = stem + ".tactus";
    for (int n = 2; folder.exists(name); ++n) name = QString("%1_%2.tactus").arg(stem).arg(n);
    return folder.filePath(name);
}

}  // namespace

MonitorPage::MonitorPage(QString recordings_folder)
    : recordings_folder_(std::move(recordings_folder)),
      source_bar_(new SourceBar),
      traces_(new TraceArea),
      readings_(new ReadingsPanel),
      message_(make_label({}, "message")),
      controls_(new ControlBar) {
    auto* middle = new QHBoxLayout;
    middle->addWidget(traces_, 1);
    middle->addWidget(readings_);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(source_bar_);
    layout->addLayout(middle, 1);
    layout->addWidget(controls_);

    // Over the lanes and not beside them, so that a message does not change their scale.
    message_->setParent(this);
    message_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    message_->hide();
    setFocusPolicy(Qt::StrongFocus);
    setFocus();

    connect(source_bar_, &SourceBar::picker_wanted, this, &MonitorPage::pick_source);
    connect(source_bar_, &SourceBar::adjusted, this, [this](size_t source, const QString& name, const QString& value) {
        acquisition_->adjust(source, name.toStdString(), value.toStdString());
    });
    connect(traces_, &TraceArea::channels_changed, this, [this] {
        const std::vector<ChannelEntry> channels = traces_->channels();
        bool calibrated = channels.empty();
        for (size_t i = 0; i < channels.size(); ++i)
            calibrated |= millivolts_per_unit(traces_->trace(i).channel).has_value();
        controls_->show_channels(channels);
        controls_->set_calibrated(calibrated);
    });
    connect(controls_, &ControlBar::channels_chosen, traces_, &TraceArea::show_channels);
    connect(controls_, &ControlBar::view_changed, this, [this] { traces_->set_view(controls_->view()); });
    connect(controls_, &ControlBar::filter_changed, this, [this] { analysis_->set_filter(controls_->filter()); });
    connect(controls_, &ControlBar::record_pressed, this, &MonitorPage::toggle_recording);
    connect(controls_, &ControlBar::frozen_changed, this, [this](bool frozen) {
        traces_->set_frozen(frozen_ = frozen);
        tell(frozen ? tr("The traces are frozen. Readings and recording go on.") : "", true);
    });

    frame_timer_.setTimerType(Qt::PreciseTimer);
    message_timer_.setSingleShot(true);
    connect(&frame_timer_, &QTimer::timeout, this, &MonitorPage::draw_frame);
    connect(&status_timer_, &QTimer::timeout, this, &MonitorPage::show_status);
    connect(&message_timer_, &QTimer::timeout, message_, &QLabel::hide);
}

void MonitorPage::connect_to(std::vector<SourceSpec> sources) {
    auto analysis = std::make_unique<LiveAnalysis>(controls_->filter());
    auto acquisition = std::make_unique<Acquisition>(
        sources, [&queue = *analysis](Delivery delivery) { queue.push(std::move(delivery)); });
    controls_->unfreeze();
    if (recording_) stop_recording();
    acquisition_ = std::move(acquisition);
    analysis_ = std::move(analysis);
    sources_ = std::move(sources);
    news_.clear();
    skipped_samples_ = 0;
    traces_->clear();
    readings_->show_readings({});
    source_bar_->set_sources(sources_);
    acquisition_->start();
    since_frame_.start();
    since_readings_.start();
    frame_timer_.start(frame_ms);
    status_timer_.start(status_ms);
    show_status();
}

void MonitorPage::resizeEvent(QResizeEvent* /*event*/) {
    readings_->fit_to(width());
    layout()->activate();
    const int tall = message_->sizeHint().height();
    message_->setGeometry(0, controls_->y() - tall, traces_->width(), tall);
}

void MonitorPage::draw_frame() {
    news_ = analysis_->take();
    const bool moved = traces_->advance(news_, static_cast<double>(since_frame_.restart()) / 1000);
    const int interval_ms = moved ? frame_ms : idle_frame_ms;
    if (frame_timer_.interval() != interval_ms) frame_timer_.setInterval(interval_ms);
}

void MonitorPage::show_status() {
    const AcquisitionStatus status = acquisition_->status();
    source_bar_->show_status(status.sources);
    QStringList notices;
    for (size_t i = 0; i < status.sources.size(); ++i) {
        const bool streams = status.sources[i].state == LinkState::streaming;
        traces_->set_stale(i, !streams);
        if (!streams) notices << link_notice(status.sources[i]);
    }
    const bool all_stopped = notices.size() == std::ssize(status.sources);
    notices.removeDuplicates();
    traces_->set_notice(all_stopped && !frozen_ ? notices.join('\n') : QString());
    traces_->refit();
    if (all_stopped || since_readings_.elapsed() >= readings_ms) show_readings(status);

    if (recording_ && !status.recording.running) stop_recording();
    controls_->show_recording(recording_, status.recording.duration_s);
    if (const int64_t skipped = analysis_->skipped_samples(); std::exchange(skipped_samples_, skipped) != skipped) {
        tell(tr("Too fast to analyse: %1 samples were not shown. A recording still has them.").arg(skipped), false);
    }
}

void MonitorPage::show_readings(const AcquisitionStatus& status) {
    since_readings_.restart();
    const auto best = std::ranges::find_if(news_, [&](const StreamNews& news) {
        return news.readings.heart_rate_bpm && status.sources[news.stream->source].state == LinkState::streaming;
    });
    readings_->show_readings(best == news_.end() ? Readings{} : best->readings);
}

void MonitorPage::pick_source(size_t index) {
    const auto replace = [this, index](const SourceSpec& source) {
        std::vector<SourceSpec> sources = sources_;
        sources[index] = source;
        connect_to(std::move(sources));
    };
    auto* dialog = new SourceDialog(&sources_[index], replace, this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

void MonitorPage::toggle_recording() {
    if (recording_) return stop_recording();
    try {
        const QDir folder(recordings_folder_);
        folder.mkpath(".");
        const QString path = unused_recording_name(folder);
        acquisition_->start_recording(path.toStdString());
        recording_ = true;
        tell(tr("Recording to %1").arg(path), false);
    } catch (const InputError& error) {
        tell(tr("Cannot record. %1").arg(qstring(error.what())), true);
    }
    controls_->show_recording(recording_, 0);
}

void MonitorPage::stop_recording() {
    acquisition_->stop_recording();
    recording_ = false;
    controls_->show_recording(false, 0);
    const RecordingStatus status = acquisition_->status().recording;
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
