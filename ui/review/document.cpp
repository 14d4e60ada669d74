#include "ui/review/document.h"

#include <QEvent>
#include <QWidget>

#include "core/analysis/analyze_record.h"
#include "core/analysis/corrected.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/strap_beats.h"
#include "core/base/parallel.h"
#include "core/corrections/edit_file.h"
#include "core/record/intervals/beat_list.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

class Follower : public QObject {
public:
    Follower(QWidget* widget, const Document& document, std::function<void()> refresh)
        : QObject(widget), widget_(widget), document_(document), refresh_(std::move(refresh)) {
        widget->installEventFilter(this);
        const auto follow = [this] {
            is_stale_ = true;
            if (widget_->isVisible()) catch_up();
        };
        connect(&document, &Document::changed, this, follow);
        follow_theme(this, follow);
    }

private:
    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        if (event->type() == QEvent::Show) catch_up();
        return false;
    }

    void catch_up() {
        if (document_.is_open() && std::exchange(is_stale_, false)) refresh_();
    }

    QWidget* widget_;
    const Document& document_;
    std::function<void()> refresh_;
    bool is_stale_ = true;
};

}  // namespace

void follow_document(QWidget* widget, const Document& document, const std::function<void()>& refresh) {
    new Follower(widget, document, refresh);
}

Document::Document(std::filesystem::path edits_folder) : edits_folder_(std::move(edits_folder)) {
    connect(&progress_timer_, &QTimer::timeout, this, &Document::progressed);
    connect(&corrections_, &CorrectionLog::changed, this, &Document::derive);
    connect(&corrections_, &CorrectionLog::failed, this,
            [this](const QString& problem) { emit said(tr("Not changed: %1").arg(problem)); });
}

Document::~Document() {
    stop_.request_stop();
    stop_filtering_.request_stop();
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
    open_by(path, [=] { return open_record(path.toStdString(), options); });
}

void Document::open(const QString& path, const ImportMemory& memory) {
    open_by(path, [=] { return open_as_remembered(path.toStdString(), memory); });
}

void Document::open_by(const QString& path, const std::function<std::unique_ptr<Record>()>& read) {
    start(tr("Opening"), [=, this](const Progress& progress) -> std::function<void()> {
        auto file = std::make_shared<File>();
        try {
            file->record = std::make_unique<SharedRecord>(read());
        } catch (const UnknownRate&) {
            return [this, path] { emit rate_needed(path); };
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
        or_warn([&] {
            if (file->edits) file->edits->secure();
        });
        or_warn([&] { file->annotations = tactus::own_annotations(*file->record); });

        // A list's beats are the analysis's too, and no second opinion.
        if (is_beat_list(file->record->info()))
            std::erase_if(file->annotations, [](const Annotation& one) { return one.beat_class().has_value(); });
        file->overview = review::Overview::of(*file->record, progress);
        if (!file->overview) return {};
        return [this, file] { take(file); };
    });
}

void Document::take(const std::shared_ptr<File>& file) {
    file_ = file;
    filtered_.reset();
    corrections_.open(std::move(file->edits));
    analyzed_ = {.duration_s = info().duration_s(), .start = info().start};
    is_analyzed_ = false;
    const corrections::Setup setup =
        corrections::setup_in(corrections_.steps(), info().channels.size()).value_or(corrections::Setup{chosen_type_});
    patient_type_ = setup.patient_type;
    interpretation_ = {};
    emit opened();
    derive();
    if (!file->warnings.empty())
        emit said(qstring(file->warnings[0]) +
                  (file->warnings.size() > 1 ? tr(" (and %1 more)").arg(file->warnings.size() - 1) : ""));
    analyze(setup.leads);
    set_filter(wanted_filter_);
}

void Document::set_filter(std::optional<FilterChoice> filter) {
    wanted_filter_ = filter;
    std::exchange(stop_filtering_, {}).request_stop();
    if (!filter || !is_open()) {
        filtered_.reset();
        emit filtered();
        return;
    }
    const auto made =
        std::make_shared<Filtered>(Filtered{file_, std::make_unique<review::FilteredRecord>(record(), *filter)});
    const std::stop_token stop = stop_filtering_.get_token();
    filter_jobs_.run(
        this,
        [made, stop] {
            made->overview = review::Overview::of(*made->record, [&](double) { return !stop.stop_requested(); });
        },
        [this, made, stop](const QString& problem) {
            if (!problem.isEmpty()) emit said(problem);
            if (stop.stop_requested() || !made->overview) return;
            filtered_ = made;
            emit filtered();
        });
}

std::optional<FilterChoice> Document::filter() const {
    return filtered_ ? std::optional(filtered_->record->choice()) : std::nullopt;
}

void Document::load_corrections(const QString& path) {
    start(tr("Loading"),
          [this, path, file = file_, present = corrections_.steps()](const Progress&) -> std::function<void()> {
              return [this, steps = corrections::load_steps(path.toStdString(), file->record->info(), present)] {
                  corrections_.add_all(steps);
                  emit said(steps.empty() ? tr("The record has all of those corrections already.")
                                          : tr("%1 corrections were added.").arg(steps.size()));
                  const std::optional<corrections::Setup> setup = corrections::setup_in(steps, info().channels.size());
                  if (!setup || (setup->leads == analyzed_.leads && setup->patient_type == patient_type_)) return;
                  patient_type_ = setup->patient_type;
                  analyze(setup->leads);
              };
          });
}

void Document::analyze(const std::vector<size_t>& chosen) {
    start(tr("Analysing"),
          [this, chosen, file = file_, type = patient_type_](const Progress& progress) -> std::function<void()> {
              std::vector<size_t> leads = chosen;
              if (leads.empty() && !strap_channel(file->record->info())) leads = leads_to_analyze(*file->record, "");
              for (const size_t lead : chosen) leads_to_analyze(file->record->info(), std::to_string(lead));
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

std::shared_ptr<const Document::Contents> Document::contents() const {
    using Shared = std::shared_ptr<const review::Overview>;
    return std::make_shared<const Contents>(
        Contents{{file_, file_->record.get()},
                 filtered_ ? Shared(filtered_, &*filtered_->overview) : Shared(file_, &*file_->overview),
                 filter(),
                 interpretation_,
                 corrections_.steps()});
}

void Document::derive() {
    interpretation_ = {};
    results_ = {};
    interpretation_ = corrected(analyzed_, corrections_.steps());
    results_ = results_of(interpretation_);
    comparison_.reset();
    if (is_analyzed_ &&
        std::ranges::any_of(file_->annotations, [](const Annotation& a) { return a.beat_class().has_value(); }))
        comparison_ = review::compare(file_->annotations, annotations_of(interpretation_, false));
    emit changed();
}

}  // namespace tactus::ui
