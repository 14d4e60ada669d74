// Starts and stops the window's recordings, and words what becomes of them.
#pragma once

#include "ui/shared/bed_view.h"

namespace tactus::ui {

class RecordingControl : public QObject {
    Q_OBJECT

public:
    /// The bed keeps a lead-in from now on.
    RecordingControl(BedView& bed, std::filesystem::path folder);

    const std::filesystem::path& folder() const { return folder_; }

    /// The file is named by the date and time.
    void start(bool with_lead_in = false);

signals:
    void told(const QString& message, bool is_lasting);
    void saved(const QString& path);

private:
    /// Each change of this is told: the state, the file, the count of troubles, and whether one goes on.
    using Stage = std::tuple<RecordingState, std::filesystem::path, int, bool>;

    void follow_recordings();
    void tell_of(const RecordingStatus& recording);

    BedView& bed_;
    std::filesystem::path folder_;
    std::map<int, Stage> told_;  ///< by number
    qint64 started_second_ = 0;
    int started_this_second_ = 0;
};

}  // namespace tactus::ui
