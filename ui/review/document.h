// The state of the record under review.
#pragma once

#include <QObject>
#include <QTimer>

#include <atomic>
#include <thread>

#include "core/corrections/edit_store.h"
#include "core/record/formats.h"
#include "core/record/shared_record.h"
#include "core/review/comparison.h"
#include "core/review/overview.h"
#include "core/review/results.h"

namespace tactus::ui {

/// The record under review, with its analysis and corrections. Slow work runs on a thread of its own, a job at a time.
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

    /// Runs a job that only reads the document, and then says `done`.
    void run(const QString& doing, const std::function<void()>& job, const QString& done);

    bool is_open() const { return file_ != nullptr; }
    bool is_analyzed() const { return is_analyzed_; }
    bool can_cancel() const { return can_cancel_; }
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

    bool can_undo() const { return file_ && file_->edits && !file_->edits->steps().empty(); }
    bool can_redo() const { return file_ && file_->edits && file_->edits->can_redo(); }
    void edit(const corrections::Step& step);
    void undo();
    void redo();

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
        std::optional<corrections::EditStore> edits;
        std::vector<Annotation> annotations;
        std::vector<std::string> warnings;
    };

    /// A job returns what is then to be done on the window's thread.
    using Job = std::function<std::function<void()>(const Progress&)>;

    void start(const QString& doing, bool can_cancel, const Job& job);
    void stop_job();
    void change_edits(const std::function<void(corrections::EditStore&)>& change);
    void derive();

    std::filesystem::path edits_folder_;
    std::shared_ptr<File> file_;
    bool is_analyzed_ = false;
    Interpretation analyzed_;
    Interpretation interpretation_;
    review::Results results_;
    std::optional<review::Comparison> comparison_;
    QString doing_;
    bool can_cancel_ = false;
    int jobs_ = 0;
    std::atomic<double> progress_ = 0;
    QTimer progress_timer_;
    std::jthread worker_;
};

}  // namespace tactus::ui
