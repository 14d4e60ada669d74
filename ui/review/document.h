// The state of the record under review.
#pragma once

#include <QObject>
#include <QTimer>

#include <atomic>
#include <stop_token>

#include "core/record/formats.h"
#include "core/record/shared_record.h"
#include "core/review/comparison.h"
#include "core/review/overview.h"
#include "core/review/results.h"
#include "core/signal/patient_type.h"
#include "ui/review/correction_log.h"

namespace tactus::ui {

/// The record under review, with its analysis and corrections. Opening and analysing run in the background, and a
/// new job cancels the one before.
class Document : public QObject {
    Q_OBJECT

public:
    /// Corrections to other people's files are kept in this folder.
    explicit Document(std::filesystem::path edits_folder);
    ~Document() override;

    /// The record that is open stays so if this one cannot be read.
    void open(const QString& path, const OpenOptions& options = {});

    /// `lead` is as for `--lead`.
    void analyze(const std::string& lead = {});
    void cancel();

    /// For every analysis from now on.
    void set_patient_type(PatientType type) { patient_type_ = type; }

    /// What a report or an export is made of. It stays as it is, whatever becomes of the document.
    struct Contents {
        std::shared_ptr<const review::Overview> overview;
        Interpretation interpretation;
        bool is_corrected = false;
    };
    Contents contents() const;

    bool is_open() const { return file_ != nullptr; }
    bool is_analyzed() const { return is_analyzed_; }
    const QString& doing() const { return doing_; }
    double progress() const { return progress_; }

    Record& record() const { return *file_->record; }
    const RecordInfo& info() const { return record().info(); }
    const review::Overview& overview() const { return *file_->overview; }
    const Interpretation& interpretation() const { return interpretation_; }
    const review::Results& results() const { return results_; }
    const std::vector<Annotation>& own_annotations() const { return file_->annotations; }

    /// Empty unless the file has beats of its own.
    const std::optional<review::Comparison>& comparison() const { return comparison_; }

    bool can_undo() const { return !corrections_.steps().empty(); }
    bool can_redo() const { return corrections_.can_redo(); }
    void edit(const corrections::Step& step) { corrections_.add(step); }
    void undo() { corrections_.undo(); }
    void redo() { corrections_.redo(); }

signals:
    void opened();
    void changed();
    void progressed();
    void said(const QString& message);
    void rate_needed(const QString& path, const QString& why);

private:
    struct File {
        std::unique_ptr<SharedRecord> record;
        std::optional<review::Overview> overview;
        std::shared_ptr<corrections::EditStore> edits;
        std::vector<Annotation> annotations;
        std::vector<std::string> warnings;
    };

    /// A job returns what is then to be done on the window's thread.
    using Job = std::function<std::function<void()>(const Progress&)>;

    void start(const QString& doing, const Job& job);
    void stop_job();
    void derive();

    std::filesystem::path edits_folder_;
    std::shared_ptr<File> file_;
    PatientType patient_type_ = PatientType::adult;
    bool is_analyzed_ = false;
    Interpretation analyzed_;
    Interpretation interpretation_;
    review::Results results_;
    std::optional<review::Comparison> comparison_;
    QString doing_;
    std::stop_source stop_;
    std::atomic<double> progress_ = 0;
    QTimer progress_timer_;
    CorrectionLog corrections_;
    Background jobs_;
};

}  // namespace tactus::ui
