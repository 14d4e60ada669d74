#include "ui/review/document.h"

#include "core/analysis/analyze_record.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/strap_beats.h"
#include "core/base/parallel.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

Document::Document(std::filesystem::path edits_folder) : edits_folder_(std::move(edits_folder)) {
    connect(&progress_timer_, &QTimer::timeout, this, &Document::progressed);
}

Document::~Document() = default;

void Document::stop_job() {
    worker_ = {};
    ++jobs_;
    doing_.clear();
    progress_timer_.stop();
}

void Document::start(const QString& doing, bool can_cancel, const Job& job) {
    stop_job();
    doing_ = doing;
    can_cancel_ = can_cancel;
    progress_ = 0;
    progress_timer_.start(100);
    emit progressed();
    worker_ = std::jthread([this, job, number = jobs_](const std::stop_token& stop) {
        std::function<void()> then;
        try {
            then = job([&](double share) {
                progress_ = share;
                return !stop.stop_requested();
            });
        } catch (const std::exception& error) {
            then = [this, message = qstring(error.what())] { emit said(message); };
        }
        QMetaObject::invokeMethod(
            this,
            [this, then, number] {
                if (number != jobs_) return;
                stop_job();
                if (then) then();
                emit progressed();
            },
            Qt::QueuedConnection);
    });
}

void Document::cancel() {
    if (!can_cancel_) return;
    stop_job();
    emit progressed();
}

void Document::open(const QString& path, const OpenOptions& options) {
    start(tr("Opening"), true, [=, this](const Progress& progress) -> std::function<void()> {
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
        or_warn([&] { file->edits.emplace(file->record->unshared(), edits_folder_); });
        or_warn([&] { file->annotations = tactus::own_annotations(*file->record); });
        file->overview = review::Overview::of(*file->record, progress);
        if (!file->overview) return {};
        return [this, file] {
            file_ = file;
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
    start(tr("Analysing"), true, [this, lead, file = file_](const Progress& progress) -> std::function<void()> {
        const RecordInfo& about = file->record->info();
        const std::vector<size_t> leads =
            lead.empty() && strap_channel(about) ? std::vector<size_t>() : leads_to_analyze(about, lead);
        std::optional<Interpretation> found =
            interpret_record(*file->record, leads, {.threads = processor_count()}, progress);
        if (!found) return {};
        return [this, shared = std::make_shared<Interpretation>(std::move(*found))] {
            analyzed_ = std::move(*shared);
            is_analyzed_ = true;
            derive();
        };
    });
}

void Document::run(const QString& doing, const std::function<void()>& job, const QString& done) {
    start(doing, false, [=, this, file = file_](const Progress& /*progress*/) {
        job();
        return [this, done] { emit said(done); };
    });
}

void Document::derive() {
    interpretation_ = {};
    results_ = {};
    interpretation_ = corrections::with_edits(
        analyzed_, file_->edits ? std::span(file_->edits->steps()) : std::span<const corrections::Step>());
    results_ = review::results_of(interpretation_);
    comparison_.reset();
    if (is_analyzed_ &&
        std::ranges::any_of(file_->annotations, [](const Annotation& a) { return a.beat_class().has_value(); }))
        comparison_ = review::compare(file_->annotations, annotations_of(interpretation_, false));
    emit changed();
}

void Document::change_edits(const std::function<void(corrections::EditStore&)>& change) {
    if (!file_) return;
    try {
        if (!file_->edits) throw InputError("the earlier corrections could not be read, and are left as they are");
        change(*file_->edits);
    } catch (const InputError& error) {
        emit said(tr("Not changed: %1").arg(qstring(error.what())));
        return;
    }
    derive();
}

void Document::edit(const corrections::Step& step) {
    change_edits([&](corrections::EditStore& store) { store.add(step); });
}

void Document::undo() {
    change_edits(&corrections::EditStore::undo);
}

void Document::redo() {
    change_edits(&corrections::EditStore::redo);
}

}  // namespace tactus::ui
