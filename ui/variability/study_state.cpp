#include "ui/variability/study_state.h"

#include <QFileInfo>

#include "core/analysis/record_breathing.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr size_t most_segments_shown = 5000;
constexpr int most_records_remembered = 30;
constexpr const char* segments_key = "variability/segments";

/// An entry is the record's key, and then each segment's name, start and end.
std::vector<StudySegment> stored_segments(const SettingsFile& settings, const QString& key) {
    std::vector<StudySegment> segments;
    for (const QVariant& entry : settings.value(segments_key).toList()) {
        const QStringList fields = entry.toStringList();
        for (int i = 1; fields.value(0) == key && i + 2 < fields.size(); i += 3)
            segments.push_back({fields[i].toStdString(), {fields[i + 1].toDouble(), fields[i + 2].toDouble()}});
    }
    return segments;
}

void store_segments(SettingsFile& settings, const QString& key, std::span<const StudySegment> segments) {
    QVariantList entries = settings.value(segments_key).toList();
    entries.removeIf([&](const QVariant& entry) { return entry.toStringList().value(0) == key; });
    QStringList fields{key};
    for (const auto& [name, span] : segments)
        fields << qstring(name) << QString::number(span.start_s, 'f', 3) << QString::number(span.end_s, 'f', 3);
    if (!segments.empty()) entries.prepend(fields);
    settings.set(segments_key, entries.mid(0, most_records_remembered));
}

std::stop_token restart(std::stop_source& source) {
    std::exchange(source, {}).request_stop();
    return source.get_token();
}

}  // namespace

StudyState::StudyState(const Document& document, SettingsFile& settings) : document_(document), settings_(settings) {}

StudyState::~StudyState() {
    stop_measuring_.request_stop();
    stop_breathing_.request_stop();
}

void StudyState::follow_record() {
    contents_ = document_.is_analyzed() ? document_.contents() : nullptr;
    const QString key = contents_ ? QFileInfo(qstring(document_.info().origin)).absoluteFilePath() : record_key_;
    if (std::exchange(record_key_, key) != key) {
        own_ = stored_segments(settings_, key);
        uses_own_ = !own_.empty();
        current_ = 0;
    }
    sheet_.reset();
    find_breathing();
    choose_segments();
}

void StudyState::set_choice(const StudyChoice& choice, bool uses_own_segments) {
    choice_ = choice;
    uses_own_ = uses_own_segments;
    choose_segments();
}

void StudyState::set_own_segments(std::vector<StudySegment> segments, size_t current) {
    own_ = std::move(segments);
    uses_own_ = true;
    current_ = current;
    store_segments(settings_, record_key_, own_);
    choose_segments();
}

void StudyState::set_current(size_t index) {
    if (index < segments_.size() && std::exchange(current_, index) != index) emit current_changed();
}

const SegmentVariability* StudyState::current_row() const {
    return sheet_ && current_ < sheet_->study.rows.size() ? &sheet_->study.rows[current_] : nullptr;
}

void StudyState::choose_segments() {
    segments_.clear();
    problem_.clear();
    if (contents_ && !uses_own_ && choice_.every_s &&
        contents_->interpretation.duration_s / *choice_.every_s > most_segments_shown) {
        problem_ =
            tr("That makes over %1 windows. Take a longer step, or use tactus-cli hrv.").arg(most_segments_shown);
    } else if (contents_) {
        segments_ = uses_own_ ? own_ : segments_of(choice_, contents_->interpretation, document_.own_annotations());
        segments_.resize(std::min(segments_.size(), most_segments_shown));
        if (segments_.empty())
            problem_ = uses_own_ ? tr("Drag across the intervals to make a segment.")
                                 : tr("This record has no phases or marks. A note made in Review counts as a mark.");
    }
    current_ = std::min(current_, std::max<size_t>(segments_.size(), 1) - 1);
    if (sheet_) {
        StudySheet without_rows = *sheet_;
        without_rows.study.rows.clear();
        sheet_ = std::make_shared<StudySheet>(std::move(without_rows));
    }
    measure();
}

void StudyState::measure() {
    const std::stop_token stop = restart(stop_measuring_);
    is_complete_ = false;
    emit changed();
    if (!contents_) return;
    const auto sheet = std::make_shared<StudySheet>();
    jobs_.run(
        this,
        [sheet, stop, contents = contents_, choice = choice_, segments = segments_,
         breathing = breathing_ ? breathing_ : std::make_shared<BreathingTrend>()] {
            if (stop.stop_requested()) return;
            *sheet = sheet_of({tachogram_of(contents->interpretation, choice.corrects)}, choice,
                              contents->interpretation, contents->record->info());
            for (size_t i = 0; i < segments.size() && !stop.stop_requested(); ++i)
                sheet->study.rows.push_back(
                    measure_segment(sheet->study.tachogram, segments[i], sheet->settings, *breathing));
        },
        [this, sheet, stop, has_breathing = breathing_ != nullptr](const QString& problem) {
            if (stop.stop_requested()) return;
            if (!problem.isEmpty()) problem_ = problem;
            sheet_ = problem.isEmpty() ? sheet : nullptr;
            is_complete_ = has_breathing;
            emit changed();
        });
}

/// It reads the whole record, so the other figures do not wait for it.
void StudyState::find_breathing() {
    const std::stop_token stop = restart(stop_breathing_);
    breathing_.reset();
    if (!contents_) return;
    const auto breathing = std::make_shared<BreathingTrend>();
    breathing_jobs_.run(
        this,
        [breathing, stop, contents = contents_] {
            try {
                *breathing = breathing_of(*contents->record, contents->interpretation,
                                          [&](double /*share*/) { return !stop.stop_requested(); });
            } catch (const Cancelled&) {
                *breathing = {};
            }
        },
        [this, breathing, stop](const QString& problem) {
            if (stop.stop_requested()) return;
            if (!problem.isEmpty()) problem_ = problem;
            breathing_ = breathing;
            measure();
        });
}

}  // namespace tactus::ui
