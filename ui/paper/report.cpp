#include "ui/paper/report.h"

#include <QBuffer>
#include <QDateTime>
#include <QPdfWriter>

#include "core/base/input_error.h"
#include "core/ppd/lead/lead.h"
#include "core/record/staged_file.h"
#include "ui/paper/plots.h"
#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

/// A unit of drawing is a quarter of a millimetre, so that type and lines have about their size on a screen.
constexpr double mm = 4;
constexpr int dots_a_unit = 10;
constexpr double strip_s = 7;
constexpr double px_a_second = 25 * mm;
constexpr double px_a_mv = 10 * mm;
constexpr double lane_px = 25 * mm;
constexpr double row_px = 17;
constexpr size_t most_note_strips = 12;

/// About ten pages. A night of loose electrodes can leave more alarms than anyone would read.
constexpr size_t most_listed_notes = 500;

/// Half a page; the rest stays in the record.
constexpr qsizetype longest_note = 2000;

struct Moment {
    QString title;
    double time_s;
};

/// Those of the review, of the bedside and of the file itself.
std::vector<Annotation> notes_of(const Record& record, const Interpretation& interpretation) {
    std::vector<Annotation> notes = interpretation.notes;
    try {
        std::ranges::copy_if(own_annotations(record), std::back_inserter(notes), &Annotation::is_note);
    } catch (const InputError& error) {
        notes.push_back({.text = fmt::format("The file's own annotations cannot be read: {}", error.what())});
    }
    std::ranges::stable_sort(notes, {}, &Annotation::time_s);
    return notes;
}

/// Qt dates every PDF. Spaces keep the offsets in its table of objects right.
void blank_dates(QByteArray& pdf) {
    for (const QByteArray key : {"\n/CreationDate (", "\n/ModDate ("}) {
        const qsizetype start = pdf.indexOf(key);
        if (start >= 0) std::fill(pdf.begin() + start + 1, pdf.begin() + pdf.indexOf(')', start) + 1, ' ');
    }
}

std::vector<Moment> main_moments(const Interpretation& interpretation, const review::Results& results,
                                 std::span<const Annotation> notes) {
    std::vector<Moment> moments;
    for (const review::Burden& burden : results.burdens) {
        if (burden.kind >= EventKind::noise) continue;
        const QString length = length_text(*burden.longest.end_s - burden.longest.start_s);
        moments.push_back({event_title(burden.kind) +
                               (burden.count > 1 ? QObject::tr(", the longest of %1: %2").arg(burden.count).arg(length)
                                                 : ": " + length),
                           burden.longest.start_s + 2});
    }
    for (const auto& [title, bpm] : {std::pair(QObject::tr("Lowest rate"), results.lowest_bpm),
                                     {QObject::tr("Highest rate"), results.highest_bpm}}) {
        const auto at = std::ranges::find(results.rates_bpm, static_cast<float>(bpm.value_or(-1)));
        if (at != results.rates_bpm.end())
            moments.push_back({QString("%1: %2 /min").arg(title).arg(*bpm, 0, 'f', 0),
                               interpretation.beats[at - results.rates_bpm.begin()].time_s - 2.5});
    }
    const auto ventricular = std::ranges::find(interpretation.beats, 'V', &CompactBeat::label);
    if (ventricular != interpretation.beats.end())
        moments.push_back({QObject::tr("The first ventricular beat"), ventricular->time_s});

    // An alarm's strip would repeat its event's.
    for (size_t strips = 0; const Annotation& note : notes) {
        if (!note.text.starts_with(alarm_note_prefix) && strips++ < most_note_strips)
            moments.push_back({QObject::tr("Note: %1").arg(QString::fromStdString(note.text)), note.time_s});
    }
    return moments;
}

class Report {
public:
    Report(QPdfWriter& writer, const review::Overview& overview, const Interpretation& interpretation,
           const ReportChoice& choice)
        : writer_(writer),
          overview_(overview),
          info_(overview.record().info()),
          interpretation_(interpretation),
          results_(review::results_of(interpretation)),
          choice_(choice),
          painter_(&writer),
          page_(QRectF(0, 0, 1.0 * writer.width() / dots_a_unit, 1.0 * writer.height() / dots_a_unit)
                    .adjusted(10 * mm, 12 * mm, -10 * mm, -16 * mm)) {
        painter_.scale(dots_a_unit, dots_a_unit);
        QFont font = painter_.font();
        font.setFamilies({"Inter", "DejaVu Sans"});
        font.setHintingPreference(QFont::PreferNoHinting);

        // A font's alternate forms of a colon or a dash could not be searched or copied.
        font.setStyleStrategy(QFont::PreferNoShaping);
        painter_.setFont(font);
        begin_page();
    }

    void write(const Progress& progress) {
        const auto notes =
            choice_.is_anonymous ? std::vector<Annotation>() : notes_of(overview_.record(), interpretation_);
        const std::vector<Moment> moments = main_moments(interpretation_, results_, notes);
        auto count_part = [&, done = 0.0, parts = static_cast<double>(moments.size() + 2)]() mutable {
            if (progress && !progress(++done / parts)) throw Cancelled();
        };
        add_heading();
        add_summary();
        add_notes(notes);
        count_part();
        std::vector<size_t> leads;
        for (size_t i = 0; i < info_.channels.size(); ++i) {
            if (shows_the_heart(info_.channels[i]) && leads.size() < ppd::most_leads) leads.push_back(i);
        }
        if (leads.empty()) return;
        add_strip({QObject::tr("The start"), 0}, leads);
        count_part();
        if (info_.duration_s() < 2 * strip_s) return;
        if (const auto main = std::ranges::find(leads, results_.summary.main_lead()); main != leads.end())
            std::iter_swap(leads.begin(), main);
        leads.resize(std::min<size_t>(leads.size(), 2));
        for (const Moment& moment : moments) {
            add_strip(moment, leads);
            count_part();
        }
    }

private:
    void begin_page() {
        y_ = page_.top();
        set_type(painter_, 10, ink_.quiet);
        const QRectF foot(page_.left(), page_.bottom() + 3 * mm, page_.width(), row_px);
        painter_.drawText(foot, QObject::tr("Tactus is not a certified medical device. Print at 100% for true scale."));
        painter_.drawText(foot, Qt::AlignRight, QObject::tr("Page %1").arg(++pages_));
    }

    QRectF take(double height) {
        if (y_ + height > page_.bottom()) {
            writer_.newPage();
            begin_page();
        }
        return {page_.left(), std::exchange(y_, y_ + height), page_.width(), height};
    }

    void write_line(const QRectF& rect, const QString& text) {
        painter_.drawText(rect, Qt::AlignVCenter,
                          painter_.fontMetrics().elidedText(text.simplified(), Qt::ElideRight, qRound(rect.width())));
    }

    /// On as many lines as it needs, beside a label.
    void write_wrapped(const QString& text, const QString& label = {}) {
        const QString all = text.simplified();
        const QString shown = all.size() > longest_note ? all.left(longest_note) + "…" : all;
        const double indent = label.isEmpty() ? 0 : 22 * mm;
        constexpr int wrapped = Qt::TextWordWrap;
        const double height = painter_.boundingRect(page_.adjusted(indent, 0, 0, 0), wrapped, shown).height();
        const QRectF rect = take(std::max(height + 2, row_px));
        painter_.drawText(rect, 0, label);
        painter_.drawText(rect.adjusted(indent, 0, 0, 0), wrapped, shown);
    }

    void add_patient() {
        QStringList parts = QString::fromStdString(info_.patient).split('\n', Qt::SkipEmptyParts);
        for (const auto& [key, value] : info_.details) {
            if (info_.patient.find(value) == std::string::npos)
                parts << QString::fromStdString(fmt::format("{}: {}", key, value));
        }
        if (!parts.empty()) write_wrapped(parts.join("; "));
    }

    void add_notes(std::span<const Annotation> notes) {
        if (notes.empty()) return;
        set_type(painter_, 12, ink_.text, true);
        write_line(take(row_px + 4), QObject::tr("Marks, notes and alarms"));
        set_type(painter_, 12, ink_.text);
        size_t alarms_left =
            most_listed_notes -
            std::min<size_t>(most_listed_notes, std::ranges::count_if(notes, [](const Annotation& note) {
                                 return !note.text.starts_with(alarm_note_prefix);
                             }));
        size_t listed = 0;
        for (const Annotation& note : notes) {
            // What a person wrote goes before the alarms.
            const bool is_alarm = note.text.starts_with(alarm_note_prefix);
            if (listed == most_listed_notes || (is_alarm && alarms_left == 0)) continue;
            alarms_left -= is_alarm;
            ++listed;
            write_wrapped(QString::fromStdString(note.text), clock_text(note.time_s));
        }
        if (listed < notes.size()) write_wrapped(QObject::tr("%1 more are in the record.").arg(notes.size() - listed));
        take(8);
    }

    void add_heading() {
        const QString name = QString::fromStdString(std::filesystem::path(info_.origin).filename().string());
        set_type(painter_, 22, ink_.text, true);
        write_line(take(32),
                   choice_.is_anonymous ? QObject::tr("ECG report") : QObject::tr("ECG report: %1").arg(name));
        QStringList facts{QObject::tr("Length %1").arg(clock_text(info_.duration_s())),
                          QString("%1 Hz").arg(info_.channels[0].rate_hz),
                          choice_.is_corrected ? QObject::tr("automatic analysis, with corrections")
                                               : QObject::tr("automatic analysis, not corrected")};
        if (info_.start && !choice_.is_anonymous) {
            const StartTime::Parts at = info_.start->parts();
            const QString day =
                info_.start->day ? QDate(at.year, at.month, at.day).toString(Qt::ISODate) + ' ' : QString();
            facts.prepend(QObject::tr("Started %1").arg(day + QTime(at.hour, at.minute, at.second).toString()));
        }
        set_type(painter_, 12, ink_.text);
        if (!choice_.is_anonymous) add_patient();
        painter_.setPen(ink_.quiet);
        write_line(take(row_px), facts.join("  ·  "));
        take(8);
    }

    void add_summary() {
        const std::vector<ResultRow> rows = result_rows(results_, info_);
        std::array<std::vector<ResultRow>, 3> columns;
        int headings = 0;
        for (const ResultRow& row : rows) {
            headings += row.value.isEmpty();
            columns[headings == 1 ? 0 : headings <= 3 ? 1 : 2].push_back(row);
        }
        const QRectF table = take(
            row_px * static_cast<double>(std::ranges::max(columns, {}, &std::vector<ResultRow>::size).size()) + 12);
        const std::array lefts{0.0, 0.29, 0.56, 1.03};
        for (size_t column = 0; column < columns.size(); ++column) {
            QRectF line(table.left() + lefts[column] * table.width(), table.top(),
                        (lefts[column + 1] - lefts[column] - 0.03) * table.width(), row_px);
            for (const ResultRow& row : columns[column]) {
                set_type(painter_, 12, ink_.text, row.value.isEmpty());
                painter_.drawText(line, Qt::AlignVCenter, row.name);
                painter_.drawText(line, Qt::AlignVCenter | Qt::AlignRight, row.value);
                line.translate(0, row_px);
            }
        }
        set_type(painter_, 12, ink_.quiet);
        write_line(take(row_px + 4), QObject::tr("Heart rate, a minute. Below it, grave events in red, others in brown "
                                                 "and faults of the signal in blue"));
        const TimeAxis trend{take(32 * mm).adjusted(32, 0, 0, 0), {0, info_.duration_s()}};
        draw_rate_trend(painter_, ink_, trend, interpretation_, results_);
        draw_time_labels(painter_, ink_, {take(26).adjusted(32, 0, 0, 0), trend.span});

        const QRectF plots = take(48 * mm);
        const auto third = [&](int n) {
            return QRectF(plots.left() + n * (plots.width() + 24) / 3, plots.top(), (plots.width() - 48) / 3,
                          plots.height() - 10);
        };
        draw_average_beat(painter_, ink_, third(0), review::average_beat(overview_.record(), interpretation_).get());
        draw_poincare(painter_, ink_, third(1), results_.summary.normal_intervals());
        draw_spectrum(painter_, ink_, third(2), results_.variability);
    }

    void add_strip(const Moment& moment, std::span<const size_t> leads) {
        const double start_s =
            0.2 * std::floor(std::max(0.0, std::min(moment.time_s - strip_s / 2, info_.duration_s() - strip_s)) / 0.2);
        const TimeSpan span{start_s, start_s + strip_s};
        const std::span<const CompactBeat> beats = interpretation_.beats_in(span);
        for (size_t first = 0; first < leads.size(); first += 3) {
            const std::span some = leads.subspan(first, std::min<size_t>(3, leads.size() - first));
            const QRectF block = take(lane_px * static_cast<double>(some.size()) + 3 * row_px + 8);
            const auto band = [&](double top, double height) {
                return TimeAxis{
                    {block.right() - strip_s * px_a_second, block.top() + top, strip_s * px_a_second, height}, span};
            };
            const bool is_calibrated = std::ranges::all_of(
                some, [&](size_t lead) { return millivolts_per_unit(info_.channels[lead]).has_value(); });
            set_type(painter_, 12, ink_.text, true);
            write_line({block.left(), block.top(), block.width() - 210, row_px}, moment.title);
            set_type(painter_, 11, ink_.text);
            painter_.drawText(band(0, row_px).rect, Qt::AlignRight | Qt::AlignVCenter,
                              is_calibrated ? "25 mm/s, 10 mm/mV" : QObject::tr("25 mm/s, no calibration"));
            draw_beat_labels(painter_, ink_, band(row_px, row_px), beats);
            const TimeAxis paper = band(2 * row_px, lane_px * static_cast<double>(some.size()));
            draw_paper_grid(painter_, ink_, paper, px_a_mv);
            for (size_t i = 0; i < some.size(); ++i) {
                const PaperLane lane(overview_, some[i], band(2 * row_px + lane_px * static_cast<double>(i), lane_px),
                                     px_a_mv, 4);
                lane.draw_trace(painter_, ink_);
                lane.draw_name(painter_, ink_, block.left());
            }
            draw_time_labels(painter_, ink_, band(2 * row_px + paper.rect.height(), row_px));
        }
    }

    QPdfWriter& writer_;
    const review::Overview& overview_;
    const RecordInfo& info_;
    const Interpretation& interpretation_;
    review::Results results_;
    ReportChoice choice_;
    Ink ink_;
    QPainter painter_;
    QRectF page_;
    double y_ = 0;
    int pages_ = 0;
};

}  // namespace

void write_report(const review::Overview& overview, const Interpretation& interpretation, const ReportChoice& choice,
                  const std::filesystem::path& path, const Progress& progress) {
    StagedFile file(path, {overview.record().info().files});
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    {
        QPdfWriter writer(&buffer);
        writer.setPageLayout(
            {QPageSize(choice.is_letter ? QPageSize::Letter : QPageSize::A4), QPageLayout::Portrait, {}});
        writer.setResolution(qRound(25.4 * mm * dots_a_unit));
        writer.setTitle(QObject::tr("ECG report"));
        writer.setCreator("Tactus");
        Report(writer, overview, interpretation, choice).write(progress);
    }
    if (choice.is_anonymous) blank_dates(buffer.buffer());
    file.write({buffer.data().constData(), static_cast<size_t>(buffer.size())});
    if (progress && !progress(1)) throw Cancelled();
    file.commit();
}

}  // namespace tactus::ui
