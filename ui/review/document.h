// The state of the record under review.
#pragma once

#include <QObject>
#include <QTimer>

#include <atomic>
#include <stop_token>

#include "core/record/formats.h"
#include "core/record/shared_record.h"
#include "core/review/analysis_cache.h"
#include "core/review/filtered_record.h"
#include "core/review/overview.h"
#include "core/review/reviewed.h"
#include "core/signal/patient_type.h"
#include "ui/review/correction_log.h"
#include "ui/review/import_memory.h"

namespace tactus::ui {

/// The record under review, with its analysis and corrections. Opening and analysing run in the background, and a
/// new job cancels the one before. While a long record is analysed, the findings are provisional; they go when the job
/// ends, however it ends.
class Document : public QObject {
    Q_OBJECT

public:
    /// Corrections to other people's files are kept in the one folder, and finished analyses in the other.
    Document(std::filesystem::path edits_folder, std::filesystem::path cache_folder);
    ~Document() override;

    /// The record that is open stays so if this one cannot be read.
    void open(const QString& path, const OpenOptions& options = {});

    /// The same, as was chosen for files with its header.
    void open(const QString& path, const ImportMemory& memory);

    /// On these channels, or with none on the usual ones.
    void analyze(const std::vector<size_t>& chosen = {});
    void cancel();

    /// For every analysis from now on. A signed record opens with the type that it was signed with.
    void set_patient_type(PatientType type) { chosen_type_ = patient_type_ = type; }
    PatientType patient_type() const { return patient_type_; }

    /// For the paper and the report's strips. It takes effect once the record has been read through it.
    void set_filter(std::optional<FilterChoice> filter);
    std::optional<FilterChoice> filter() const;

    /// What a job in the background is made of. It stays as it is, whatever becomes of the document.
    struct Contents {
        std::shared_ptr<Record> record;
        std::shared_ptr<const review::Overview> overview;  ///< through the filter
        std::optional<FilterChoice> filter;
        Interpretation interpretation;
        std::vector<corrections::Step> steps;
    };
    std::shared_ptr<const Contents> contents() const;

    bool is_open() const { return file_ != nullptr; }

    /// Whether the findings are those of a finished analysis.
    bool is_analyzed() const { return analysis_ && !provisional_; }
    bool is_provisional() const { return provisional_ != nullptr; }

    /// The end of the record that the analysis has yet to reach, or all of it. While there is one, findings cannot be
    /// corrected, signed or reported. A record that cannot be analysed has none.
    std::optional<TimeSpan> awaiting_analysis() const;

    const QString& doing() const { return doing_; }
    double progress() const { return progress_; }

    Record& record() const { return *file_->record; }
    const RecordInfo& info() const { return record().info(); }
    const review::Overview& overview() const { return filtered_ ? *filtered_->overview : *file_->overview; }
    const Interpretation& interpretation() const { return reviewed_.interpretation; }
    const Results& results() const { return reviewed_.results; }
    const std::vector<Annotation>& own_annotations() const { return file_->annotations; }

    /// Empty unless the file has beats of its own.
    const std::optional<review::Comparison>& comparison() const { return reviewed_.comparison; }

    bool can_undo() const { return !corrections_.steps().empty(); }
    bool can_redo() const { return corrections_.can_redo(); }
    void edit(const corrections::Step& step);

    /// Those of a saved file, after the ones that there are.
    void load_corrections(const QString& path);

    void undo() { corrections_.undo(); }
    void redo() { corrections_.redo(); }

signals:
    void opened();
    void changed();

    /// After changed(), if an analysis was the cause.
    void findings_came();

    /// It rests on findings, and those await their analysis.
    void edit_refused();

    void progressed();
    void filtered();
    void said(const QString& message);
    void rate_needed(const QString& path);

private:
    struct File {
        std::unique_ptr<SharedRecord> record;
        std::optional<review::Overview> overview;
        std::shared_ptr<corrections::EditStore> edits;
        std::vector<Annotation> annotations;
        std::vector<std::string> warnings;
    };

    struct Filtered {
        std::shared_ptr<File> file;
        std::unique_ptr<review::FilteredRecord> record;
        std::optional<review::Overview> overview;
    };

    /// A job returns what is then to be done on the window's thread.
    using Job = std::function<std::function<void()>(const Progress&)>;

    /// An analysis, and what the job has made of it with the corrections that there were at its start.
    struct Found {
        std::shared_ptr<const Interpretation> analysis;
        review::Reviewed reviewed;
        int64_t corrections_version = 0;
    };

    void open_by(const QString& path, const std::function<std::unique_ptr<Record>()>& read);
    void start(const QString& doing, const Job& job, const std::function<void()>& on_failure = {});
    void stop_job();
    void take(const std::shared_ptr<File>& file, const review::RecordContent& content);
    void start_analysis(const std::vector<size_t>& chosen, const std::optional<review::RecordContent>& just_read);
    void show(Found& found, bool is_provisional);
    void drop_provisional();
    void derive();

    std::filesystem::path edits_folder_;
    review::AnalysisCache cache_;
    std::shared_ptr<File> file_;
    std::shared_ptr<Filtered> filtered_;
    std::optional<FilterChoice> wanted_filter_;
    std::stop_source stop_filtering_;
    PatientType chosen_type_ = PatientType::adult;
    PatientType patient_type_ = PatientType::adult;
    std::shared_ptr<const Interpretation> analysis_;     ///< the last that finished
    std::shared_ptr<const Interpretation> provisional_;  ///< shown in its place
    bool has_analysis_failed_ = false;
    review::Reviewed reviewed_;
    int64_t corrections_version_ = 0;
    QString doing_;
    std::stop_source stop_;
    std::atomic<double> progress_ = 0;
    QTimer progress_timer_;
    CorrectionLog corrections_;
    Background jobs_;
    Background filter_jobs_;
    Background cache_jobs_;
};

/// Calls `refresh` after each change of the document or the theme, but for a hidden widget only when it is next shown.
void follow_document(QWidget* widget, const Document& document, const std::function<void()>& refresh);

}  // namespace tactus::ui
