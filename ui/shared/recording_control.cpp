#include "ui/shared/recording_control.h"

#include <QDateTime>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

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

RecordingControl::RecordingControl(BedView& bed, std::filesystem::path folder) : bed_(bed), folder_(std::move(folder)) {
    bed.send(&Bed::keep_lead_in);
    connect(&bed, &BedView::status_changed, this, &RecordingControl::follow_recordings);
}

void RecordingControl::start(bool with_lead_in) {
    const qint64 second = QDateTime::currentSecsSinceEpoch();
    started_this_second_ = std::exchange(started_second_, second) == second ? started_this_second_ + 1 : 0;
    bed_.send(with_lead_in ? &Bed::start_recording_with_lead_in : &Bed::start_recording,
              path_in(folder_, started_this_second_));
}

void RecordingControl::follow_recordings() {
    std::map<int, Stage> stages;
    for (const RecordingStatus& recording : bed_.now().recordings) {
        const RecordingFiles& files = recording.files;
        const Stage& stage =
            stages[recording.number] = {recording.state, files.path, files.troubles, files.is_troubled};
        if (!told_.contains(recording.number) || told_[recording.number] != stage) tell_of(recording);
    }
    told_ = std::move(stages);
}

void RecordingControl::tell_of(const RecordingStatus& recording) {
    const RecordingFiles& files = recording.files;
    const QString path = qstring(files.path.string());
    const QString trouble = files.trouble ? qstring(files.trouble->reason()) : QString();
    const QString seconds = QString::number(recording.duration_s, 'f', 0);
    if (recording.error) {
        const QString text = path.isEmpty() ? tr("Cannot record. %1") : tr("The recording is not whole. %1");
        emit told(text.arg(qstring(recording.error->what())), true);
    } else if (files.is_troubled) {
        emit told(tr("The samples wait in memory, and Tactus keeps trying: %1 (%2)").arg(trouble, path), true);
    } else if (recording.state == RecordingState::recording && files.trouble) {
        emit told(tr("The recording goes on in %1, after: %2").arg(path, trouble), !files.earlier.empty());
    } else if (recording.state == RecordingState::recording) {
        emit told(path.isEmpty() ? tr("Recording") : tr("Recording to %1").arg(path), false);
    } else if (recording.state == RecordingState::closing) {
        emit told(tr("Saving %1 s…").arg(seconds), true);
    } else if (recording.duration_s == 0) {
        emit told(tr("No samples came, so nothing was recorded."), false);
    } else {
        QStringList parts;
        for (const std::filesystem::path& earlier : files.earlier) parts << qstring(earlier.string());
        const QString text = recording.lost_samples > 0 ? tr("Saved %1 s in %2, with a gap where the disk was too slow")
                                                        : tr("Saved %1 s in %2");
        emit told(text.arg(seconds, (parts << path).join(tr(", then "))), recording.lost_samples > 0 || files.trouble);
        emit saved(path);
    }
}

}  // namespace tactus::ui
