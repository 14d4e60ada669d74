#include "ui/review/document.h"

#include <QEvent>
#include <QWidget>

#include "core/analysis/analyze_record.h"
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

std::vector<size_t> leads_for(Record& record, const std::vector<size_t>& chosen) {
    // It throws for a lead that cannot be analysed.
    for (const size_t lead : chosen) leads_to_analyze(record.info(), std::to_string(lead));
    return chosen.empty() && !strap_channel(record.info()) ? leads_to_analyze(record, "") : chosen;
}

}  // namespace

void follow_document(QWidget* widget, const Document& document, const std::function<void()>& refresh) {
    new Follower(widget, document, refresh);
}

Document::Document(std::filesystem::path edits_folder, std::filesystem::path cache_folder)
    : edits_folder_(std::move(edits_folder)), cache_(std::move(cache_folder)) {
    connect(&progress_timer_, &QTimer::timeout, this, &Document::progressed);
    connect(&corrections_, &CorrectionLog::changed, this, [this] {
        ++corrections_version_;
        derive();
    });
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

void Document::start(const QString& doing, const Job& job, const std::function<void()>& on_failure) {
    stop_job();
    drop_provisional();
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
        [this, stop, then, on_failure](const QString& problem) {
            if (stop.stop_requested()) return;
            stop_job();
            if (!problem.isEmpty()) emit said(problem);
            if (!problem.isEmpty() && on_failure) on_failure();
            if (*then) (*then)();
            drop_provisional();
            emit progressed();
        });
}

void Document::cancel() {
    stop_job();
    drop_provisional();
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
        review::ContentHasher hasher(file->record->info());
        file->overview = review::Overview::of(*file->record, progress,
                                              [&](std::span<const double> samples) { hasher.add(samples); });
        if (!file->overview) return {};
        return [this, file, content = hasher.content()] { take(file, content); };
    });
}

void Document::take(const std::shared_ptr<File>& file, const review::RecordContent& content) {
    file_ = file;
    filtered_.reset();
    corrections_.open(std::move(file->edits));
    analysis_.reset();
    has_analysis_failed_ = false;
    const corrections::Setup setup =
        corrections::setup_in(corrections_.steps(), info().channels.size()).value_or(corrections::Setup{chosen_type_});
    patient_type_ = setup.patient_type;
    reviewed_ = {};
    emit opened();
    derive();
    if (!file->warnings.empty())
        emit said(qstring(file->warnings[0]) +
                  (file->warnings.size() > 1 ? tr(" (and %1 more)").arg(file->warnings.size() - 1) : ""));
    start_analysis(setup.leads, content);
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
                  if (!setup || (analysis_ && setup->leads == analysis_->leads && setup->patient_type == patient_type_))
                      return;
                  patient_type_ = setup->patient_type;
                  analyze(setup->leads);
              };
          });
}

void Document::analyze(const std::vector<size_t>& chosen) {
    start_analysis(chosen, std::nullopt);
}

void Document::start_analysis(const std::vector<size_t>& chosen,
                              const std::optional<review::RecordContent>& just_read) {
    const auto job = [this, chosen, just_read, file = file_, type = patient_type_, steps = corrections_.steps(),
                      version = corrections_version_](const Progress& progress) -> std::function<void()> {
        Record& record = *file->record;
        const auto prepare = [&](Interpretation analysis, bool is_provisional) {
            review::Reviewed reviewed = is_provisional
                                            ? review::provisional_review_of(analysis, record.info().duration_s(), steps)
                                            : review::review_of(analysis, steps, file->annotations);
            return std::make_shared<Found>(
                Found{std::make_shared<const Interpretation>(std::move(analysis)), std::move(reviewed), version});
        };
        const auto show_provisional = [&](Interpretation so_far) {
            const auto tell = [this, progress, found = prepare(std::move(so_far), true)] {
                const bool is_still_wanted = progress(progress_);
                if (is_still_wanted) show(*found, true);
            };
            QMetaObject::invokeMethod(this, tell, Qt::QueuedConnection);
        };
        const std::vector<size_t> leads = leads_for(record, chosen);
        const review::RecordContent content =
            just_read ? *just_read : review::content_of(record, [&](double) { return progress(0); });
        std::optional<Interpretation> analysis = cache_.find(record.info(), content, {type, leads});
        const bool is_new = !analysis;

        // The cache knows of no other option that changes the findings.
        if (is_new)
            analysis = interpret_record(record, leads, {.threads = processor_count(), .patient_type = type}, progress,
                                        {}, show_provisional);
        if (!analysis) return {};
        return [this, file, content, is_new, found = prepare(std::move(*analysis), false)] {
            show(*found, false);
            if (is_new)
                cache_jobs_.run(
                    this, [this, file, content, kept = analysis_] { cache_.keep(*file->record, content, *kept); }, {});
            if (std::ranges::count(analysis_->events, EventKind::wrong_scale, &Event::kind) > 0)
                emit said(qstring(wrong_scale_warning(info())));
        };
    };
    start(tr("Analysing"), job, [this] {
        has_analysis_failed_ = true;
        provisional_.reset();
        derive();
    });
    if (std::exchange(has_analysis_failed_, false)) derive();
}

void Document::show(Found& found, bool is_provisional) {
    provisional_.reset();
    (is_provisional ? provisional_ : analysis_) = found.analysis;
    if (found.corrections_version == corrections_version_) {
        reviewed_ = std::move(found.reviewed);
        emit changed();
    } else {
        derive();
    }
    emit findings_came();
}

void Document::drop_provisional() {
    if (std::exchange(provisional_, nullptr)) derive();
}

std::optional<TimeSpan> Document::awaiting_analysis() const {
    if (!is_open() || (!provisional_ && (analysis_ || has_analysis_failed_))) return std::nullopt;
    return TimeSpan{provisional_ ? provisional_->duration_s : 0, info().duration_s()};
}

void Document::edit(const corrections::Step& step) {
    if (awaiting_analysis() && std::ranges::any_of(step, review::rests_on_findings)) return emit edit_refused();
    corrections_.add(step);
}

std::shared_ptr<const Document::Contents> Document::contents() const {
    using Shared = std::shared_ptr<const review::Overview>;
    return std::make_shared<const Contents>(
        Contents{{file_, file_->record.get()},
                 filtered_ ? Shared(filtered_, &*filtered_->overview) : Shared(file_, &*file_->overview),
                 filter(),
                 interpretation(),
                 corrections_.steps()});
}

void Document::derive() {
    // Two of them at once would take too much memory for a long record.
    reviewed_ = {};
    const std::vector<corrections::Step>& steps = corrections_.steps();
    if (provisional_) {
        reviewed_ = review::provisional_review_of(*provisional_, info().duration_s(), steps);
    } else if (analysis_) {
        reviewed_ = review::review_of(*analysis_, steps, file_->annotations);
    } else if (has_analysis_failed_) {
        reviewed_ = review::review_of({.duration_s = info().duration_s(), .start = info().start}, steps, {});
    } else {
        reviewed_ = review::provisional_review_of({.start = info().start}, info().duration_s(), steps);
    }
    emit changed();
}

}  // namespace tactus::ui
