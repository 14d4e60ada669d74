#include "ui/review/document.h"

#include "core/analysis/analyze_record.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/strap_beats.h"
#include "core/base/parallel.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

Document::Document(std::filesystem::path edits_folder) : edits_folder_(std::move(edits_folder)) {
    connect(&progress_timer_, &QTimer::timeout, this, &Document::progressed);
    connect(&corrections_, &CorrectionLog::changed, this, &Document::derive);
    connect(&corrections_, &CorrectionLog::failed, this,
            [this](const QString& problem) { emit said(tr("Not changed: %1").arg(problem)); });
}

Document::~Document() {
    stop_.request_stop();
}

void Document::stop_job() {
    std::exchange(stop_, {}).request_stop();
    doing_.clear();
    progress_timer_.stop();
}

void Document::start(const QString& doing, const Job& job) {
    stop_job();
    doing_ = doing;
    progress_ = 0;
    progress_timer_.start(100);
    emit progressed();
    const std::stop_token stop = stop_.get_token();
    const auto then = std::make_shared<std::function<void()>>();
    const Progress progress = [this, stop](double share) {
        if (!stop.stop_requested()) progress_ = share;
        return !stop.stop_requested();
    };
    jobs_.run(
        this,
        [=] {
            if (progress(0)) *then = job(progress);
        },
        [this, stop, then](const QString& problem) {
            if (stop.stop_requested()) return;
            stop_job();
            if (!problem.isEmpty()) emit said(problem);
            if (*then) (*then)();
            emit progressed();
        });
}

void Document::cancel() {
    stop_job();
    emit progressed();
}

void Document::open(const QString& path, const OpenOptions& options) {
    start(tr("Opening"), [=, this](const Progress& progress) -> std::function<void()> {
        auto file = std::make_shared<File>();
        try {
            file->record = std::make_unique<SharedRecord>(open_record(path.toStdString(), options));
        } catch (const UnknownRate& error) {
            return [this, path, why = qstring(fmt::format("{}: {}", error.subject(), error.reason()))] {
                emit rate_needed(path, why);
            };
        }
        file->warnings = file->record->info().warnings;
        const auto or_warn = [&](const std::function<void()>& step) {
            try {
                step();
            } catch (const InputError& error) {
                file->warnings.emplace_back(error.what());
            }
        };
        corrections_.wait_until_stored();
        or_warn(
            [&] { file->edits = std::make_shared<corrections::EditStore>(file->record->unshared(), edits_folder_); });
        or_warn([&] { file->annotations = tactus::own_annotations(*file->record); });
        file->overview = review::Overview::of(*file->record, progress);
        if (!file->overview) return {};
        return [this, file] {
            file_ = file;
            corrections_.open(std::move(file->edits));
            analyzed_ = {};
            is_analyzed_ = false;
            emit opened();
            derive();
            if (!file->warnings.empty())
                emit said(qstring(file->warnings[0]) +
                          (file->warnings.size() > 1 ? tr(" (and %1 more)").arg(file->warnings.size() - 1) : ""));
            analyze();
        };
    });
}

void Document::analyze(const std::string& lead) {
    start(tr("Analysing"),
          [this, lead, file = file_, type = patient_type_](const Progress& progress) -> std::function<void()> {
              const RecordInfo& about = file->record->info();
              const std::vector<size_t> leads =
                  lead.empty() && strap_channel(about) ? std::vector<size_t>() : leads_to_analyze(*file->record, lead);
              std::optional<Interpretation> found = interpret_record(
                  *file->record, leads, {.threads = processor_count(), .patient_type = type}, progress);
              if (!found) return {};
              return [this, shared = std::make_shared<Interpretation>(std::move(*found))] {
                  analyzed_ = std::move(*shared);
                  is_analyzed_ = true;
                  derive();
                  if (std::ranges::count(analyzed_.events, EventKind::wrong_scale, &Event::kind) > 0)
                      emit said(qstring(wrong_scale_warning(info())));
              };
          });
}

Document::Contents Document::contents() const {
    return {{file_, &*file_->overview}, interpretation_, can_undo()};
}

void Document::derive() {
    interpretation_ = {};
    results_ = {};
    interpretation_ = corrections::with_edits(analyzed_, corrections_.steps());
    results_ = review::results_of(interpretation_);
    comparison_.reset();
    if (is_analyzed_ &&
        std::ranges::any_of(file_->annotations, [](const Annotation& a) { return a.beat_class().has_value(); }))
        comparison_ = review::compare(file_->annotations, annotations_of(interpretation_, false));
    emit changed();
}

}  // namespace tactus::ui
