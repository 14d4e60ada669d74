// The variability of the record under review, kept up to date in the background.
#pragma once

#include "device/bed/settings_file.h"
#include "ui/paper/study_report.h"
#include "ui/review/document.h"

namespace tactus::ui {

class StudyState : public QObject {
    Q_OBJECT

public:
    /// The segments that a reader has drawn are kept in the settings, for the last few records.
    StudyState(const Document& document, SettingsFile& settings);
    ~StudyState() override;

    /// After the document has changed.
    void follow_record();

    const StudyChoice& choice() const { return choice_; }
    void set_choice(const StudyChoice& choice, bool uses_own_segments);

    bool uses_own_segments() const { return uses_own_; }
    const std::vector<StudySegment>& own_segments() const { return own_; }
    const std::vector<StudySegment>& segments() const { return segments_; }

    /// They take the place of those that were chosen.
    void set_own_segments(std::vector<StudySegment> segments, size_t current);

    size_t current() const { return current_; }
    void set_current(size_t index);

    /// Null with no analysed record. It has no rows while they are being worked out.
    const std::shared_ptr<const StudySheet>& sheet() const { return sheet_; }
    const SegmentVariability* current_row() const;

    /// Nothing is left to work out, not even the breathing.
    bool is_complete() const { return is_complete_; }

    /// Why there are no segments.
    const QString& problem() const { return problem_; }

signals:
    void changed();
    void current_changed();

private:
    void choose_segments();
    void measure();
    void find_breathing();

    const Document& document_;
    SettingsFile& settings_;
    std::shared_ptr<const Document::Contents> contents_;
    QString record_key_;
    StudyChoice choice_;
    bool uses_own_ = false;
    std::vector<StudySegment> own_;
    std::vector<StudySegment> segments_;
    size_t current_ = 0;
    std::shared_ptr<const BreathingTrend> breathing_;
    std::shared_ptr<const StudySheet> sheet_;
    bool is_complete_ = false;
    QString problem_;
    std::stop_source stop_measuring_;
    std::stop_source stop_breathing_;
    Background jobs_;
    Background breathing_jobs_;
};

}  // namespace tactus::ui
