#include "ui/paper/report.h"

#include <QBuffer>

#include "core/base/input_error.h"
#include "core/ppd/lead/lead.h"
#include "core/record/staged_file.h"
#include "core/review/trends.h"
#include "core/review/typical_beat.h"
#include "ui/paper/beat_painter.h"
#include "ui/paper/figures.h"
#include "ui/paper/plots.h"
#include "ui/paper/report_strips.h"
#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

constexpr double mm = Sheets::mm;
constexpr double row = Sheets::row;
constexpr double column_gap = 10 * mm;

/// About ten pages. A night of loose electrodes can leave more alarms than anyone would read.
constexpr size_t most_listed_notes = 500;

/// Half a page; the rest stays in the record.
constexpr qsizetype longest_note = 2000;

QString tr(const char* text) {
    return QObject::tr(text);
}

QString shortened(const QString& text) {
    const QString all = text.simplified();
    return all.size() > longest_note ? all.left(longest_note) + "…" : all;
}

std::vector<Annotation> diary_of(const Record& record, const Interpretation& interpretation) {
    try {
        return review::diary_of(interpretation, own_annotations(record));
    } catch (const InputError& error) {
        const Annotation trouble{.text = fmt::format("The file's own annotations cannot be read: {}", error.what())};
        return review::diary_of(interpretation, {&trouble, 1});
    }
}

Interpretation without_person(Interpretation interpretation) {
    interpretation.start.reset();
    interpretation.reading.conclusion.clear();
    for (ChosenStrip& strip : interpretation.reading.strips) {
        const std::vector<EventKind> kinds =
            review::rhythms_at(interpretation, (strip.span.start_s + strip.span.end_s) / 2);
        strip.caption = (kinds.empty() ? tr("Chosen by the reader") : event_title(kinds[0])).toStdString();
    }
    return interpretation;
}

/// Qt dates every PDF. Spaces keep the offsets in its table of objects right.
void blank_dates(QByteArray& pdf) {
    for (const QByteArray key : {"\n/CreationDate (", "\n/ModDate ("}) {
        const qsizetype start = pdf.indexOf(key);
        if (start >= 0) std::fill(pdf.begin() + start + 1, pdf.begin() + pdf.indexOf(')', start) + 1, ' ');
    }
}

class Report {
public:
    Report(QPdfWriter& writer, const review::Overview& overview, const Interpretation& interpretation,
           const ReportChoice& choice)
        : overview_(overview),
          info_(overview.record().info()),
          interpretation_(interpretation),
          results_(results_of(interpretation)),
          choice_(choice),
          file_name_(QString::fromStdString(std::filesystem::path(info_.origin).filename().string())),
          patient_(choice.is_anonymous ? tr("Anonymous") : patient_text(interpretation, info_)),
          sheets_(writer, choice.is_letter, patient_.isEmpty() ? file_name_ : patient_,
                  signature_text(interpretation.reading, choice.is_anonymous)) {}

    void write(const Progress& progress) {
        const auto diary =
            choice_.is_anonymous ? std::vector<Annotation>() : diary_of(overview_.record(), interpretation_);
        add_title();
        add_figures();
        add_conclusion();
        sheets_.new_page();
        sheets_.heading(tr("Hour by hour"));
        sheets_.table(hour_headings(), hour_rows(results_, interpretation_.start));
        add_trends();
        add_plots();
        add_templates();
        add_diary(diary);
        add_strips(diary, progress);
    }

private:
    void add_title() {
        set_type(painter_, 22, ink_.text, true);
        sheets_.line(sheets_.take(34), choice_.is_anonymous ? tr("ECG report") : tr("ECG report: %1").arg(file_name_));
        set_type(painter_, 12, ink_.text);
        if (!choice_.is_anonymous)
            sheets_.paragraph(tr("Patient: %1").arg(patient_.isEmpty() ? "---" : shortened(patient_)));
        QStringList leads;
        for (const size_t lead : interpretation_.leads) leads << shown_name(info_.channels[lead]);
        const review::ReviewProgress reviewed = review::progress_of(interpretation_);
        QStringList facts{
            leads.isEmpty()
                ? tr("Intervals alone")
                : tr("%1 at %2 Hz").arg(leads.join(", ")).arg(info_.channels[interpretation_.leads[0]].rate_hz),
            interpretation_.reading.has_corrections ? tr("automatic analysis, with corrections")
                                                    : tr("automatic analysis, not corrected")};
        if (interpretation_.patient_type != PatientType::adult)
            facts << tr("patient type: %1")
                         .arg(QString::fromStdString(std::string(patient_info(interpretation_.patient_type).name)));
        if (reviewed.waiting + reviewed.confirmed > 0)
            facts
                << tr("%1 of %2 episodes confirmed").arg(reviewed.confirmed).arg(reviewed.waiting + reviewed.confirmed);
        painter_.setPen(ink_.quiet);
        sheets_.paragraph(facts.join(" · "));
        sheets_.take(10);
    }

    /// Returns the line after it.
    QRectF write_group(QRectF line, const QString& title, std::span<const NamedFigure> figures) {
        set_type(painter_, 12, ink_.text, true);
        sheets_.line(line, title);
        sheets_.rule(line);
        line.translate(0, row + 3);
        set_type(painter_, 12, ink_.text);
        for (const NamedFigure& figure : figures) {
            sheets_.line(line, figure.name);
            sheets_.line(line, figure.value, Qt::AlignRight);
            line.translate(0, row);
        }
        return line.translated(0, group_gap);
    }

    /// Side by side.
    void write_columns(const std::array<std::vector<FigureGroup>, 2>& columns) {
        double height = 0;
        for (const std::vector<FigureGroup>& column : columns) {
            double own = 0;
            for (const FigureGroup& group : column)
                own += row * static_cast<double>(group.figures.size() + 1) + 3 + group_gap;
            height = std::max(height, own);
        }
        const QRectF band = sheets_.take(height);
        const double wide = (band.width() - column_gap) / 2;
        for (double left = band.left(); const std::vector<FigureGroup>& column : columns) {
            QRectF line(std::exchange(left, band.right() - wide), band.top(), wide, row);
            for (const FigureGroup& group : column) line = write_group(line, group.title, group.figures);
        }
    }

    void add_figures() {
        const std::vector<FigureGroup> groups = figure_groups(results_, interpretation_, info_);
        write_columns({{{groups[4], groups[0], groups[3], groups[5]}, {groups[1], groups[2], groups[6]}}});
        set_type(painter_, 11, ink_.quiet);
        if (!groups[6].remark.isEmpty()) sheets_.paragraph(groups[6].title + ": " + groups[6].remark + '.');
        FigureGroup events = event_figures(results_);
        if (events.figures.empty()) return;
        const size_t half = (events.figures.size() + 1) / 2;
        const FigureGroup rest{{}, {events.figures.begin() + static_cast<ptrdiff_t>(half), events.figures.end()}};
        events.figures.resize(half);
        write_columns({{{events}, {rest}}});
    }

    void add_conclusion() {
        const Reading& reading = interpretation_.reading;
        sheets_.heading(tr("Conclusion"));
        sheets_.paragraph(reading.conclusion.empty() ? "---" : QString::fromStdString(reading.conclusion));
        sheets_.take(10);
        set_type(painter_, 13, reading.signature ? ink_.text : ink_.warning, true);
        sheets_.paragraph(reading.signature ? signature_text(reading, choice_.is_anonymous)
                                            : tr("Unconfirmed: nobody has signed this report."));
    }

    void add_trend(const QString& title, double height, const std::function<void(const TimeAxis&)>& draw) {
        const QRectF band = sheets_.take(height + 2 * row + 8);
        set_type(painter_, 11, ink_.quiet);
        sheets_.line({band.topLeft(), QSizeF(band.width(), row)}, title);
        const TimeAxis axis{band.adjusted(36, row + 6, 0, -row - 2), {0, interpretation_.duration_s}};
        draw(axis);
        draw_time_labels(painter_, ink_, {axis.rect.translated(0, axis.rect.height() + 1), axis.span},
                         interpretation_.start);
    }

    void add_trends() {
        constexpr double rate_height = 28 * mm;
        constexpr double height = 11 * mm;
        const std::optional<size_t> lead = results_.summary.main_lead();
        const review::Trends trends = review::trends_of(interpretation_, info_, lead);
        sheets_.heading(tr("Trends"), rate_height + 3 * row);
        add_trend(
            tr("Heart rate, a minute. Below it, grave events in red, others in brown and faults of the signal in blue"),
            rate_height,
            [&](const TimeAxis& axis) { draw_rate_trend(painter_, ink_, axis, interpretation_, results_); });
        const auto add = [&](const QString& title, const std::vector<double>& values, double least_range,
                             const std::optional<QColor>& bars) {
            add_trend(title, height, [&](const TimeAxis& axis) {
                draw_series(painter_, ink_, axis, values, trends.step_s, least_range, bars);
            });
        };
        const QString step = trends.step_s < 60 ? tr("%1 s").arg(trends.step_s) : tr("%1 min").arg(trends.step_s / 60);
        add(tr("V beats in each %1").arg(step), trends.ventricular, 4, ink_.warning);
        add(tr("S beats in each %1").arg(step), trends.supraventricular, 4, ink_.atrial);
        if (!lead) return;
        add(tr("ST level of N and S beats in %1, mV").arg(shown_name(info_.channels[*lead])), trends.st_mv, 0.4, {});
        add(tr("QTc of N and S beats (Fridericia), ms"), trends.qtc_ms, 100, {});
    }

    void add_plots() {
        sheets_.take(8);
        const QRectF plots = sheets_.take(44 * mm);
        const auto third = [&](int n) {
            return QRectF(plots.left() + n * (plots.width() + 24) / 3, plots.top(), (plots.width() - 48) / 3,
                          plots.height());
        };
        draw_average_beat(painter_, ink_, third(0), review::average_beat(overview_.record(), interpretation_).get());
        draw_poincare(painter_, ink_, third(1), results_.tachogram.intervals);
        draw_spectrum(painter_, ink_, third(2), results_.variability);
    }

    void add_templates() {
        constexpr size_t in_a_row = 6;
        constexpr double height = 31 * mm;
        const std::vector<review::Template> all = review::templates_of(interpretation_);
        if (all.empty() || interpretation_.leads.empty()) return;
        std::vector<const review::Template*> shown;
        for (const char label : beat_labels) {
            const size_t most = shown.size() + (label == 'V' ? 2 : 1) * in_a_row;
            for (const review::Template& one : all) {
                if (one.label == label && shown.size() < most) shown.push_back(&one);
            }
        }
        sheets_.heading(shown.size() < all.size()
                            ? tr("Templates: the commonest of each class, %1 of %2").arg(shown.size()).arg(all.size())
                            : tr("Templates"),
                        height);
        const BeatPainter beats(overview_.record(), interpretation_);
        QRectF band;
        for (size_t i = 0; i < shown.size(); ++i) {
            if (i % in_a_row == 0) band = sheets_.take(height);
            const double wide = (band.width() + 8) / in_a_row;
            const QRectF tile(band.left() + wide * static_cast<double>(i % in_a_row), band.top(), wide - 8, height - 8);
            painter_.setPen(QPen(ink_.rule, 0.7));
            painter_.setBrush(Qt::NoBrush);
            painter_.drawRect(tile);
            draw_template(painter_, ink_, tile.adjusted(4, 3, -4, -3), beats, *shown[i], interpretation_.beats.size());
        }
    }

    void add_diary(std::span<const Annotation> diary) {
        if (diary.empty()) return;
        const auto is_alarm = [](const Annotation& note) { return note.text.starts_with(alarm_note_prefix); };
        sheets_.heading(tr("Diary, marks and alarms, with the rhythm at that moment"));

        // What a person wrote goes before the alarms.
        size_t alarms_left = most_listed_notes -
                             std::min<size_t>(most_listed_notes, std::ranges::count_if(diary, std::not_fn(is_alarm)));
        size_t listed = 0;
        for (const Annotation& note : diary) {
            if (listed == most_listed_notes || (is_alarm(note) && alarms_left == 0)) continue;
            alarms_left -= is_alarm(note) ? 1 : 0;
            ++listed;
            sheets_.keep_together(2 * row);
            const QRectF line = sheets_.take(0).adjusted(0, 0, 0, row);
            set_type(painter_, 12, ink_.quiet);
            sheets_.line(line, moment_text(note.time_s, interpretation_.start));
            sheets_.line({line.left() + 23 * mm, line.top(), 70 * mm, row},
                         rhythm_text(interpretation_, results_.rates_bpm, note.time_s));
            painter_.setPen(ink_.text);
            sheets_.paragraph(shortened(QString::fromStdString(note.text)), 95 * mm);
        }
        if (listed < diary.size()) sheets_.paragraph(tr("%1 more are in the record.").arg(diary.size() - listed));
    }

    void add_strips(std::span<const Annotation> diary, const Progress& progress) {
        constexpr double shortest_with_more_strips_s = 14;
        std::vector<size_t> leads;
        for (size_t i = 0; i < info_.channels.size(); ++i) {
            if (shows_the_heart(info_.channels[i]) && leads.size() < ppd::most_leads) leads.push_back(i);
        }
        if (leads.empty()) return;
        std::vector<ChosenStrip> strips = interpretation_.reading.strips;
        const bool are_chosen = !strips.empty();
        if (!are_chosen && interpretation_.duration_s >= shortest_with_more_strips_s)
            strips = usual_strips(interpretation_, results_, diary);
        StripPrinter printer(sheets_, overview_, interpretation_,
                             choice_.filter.isEmpty() ? tr("unfiltered") : choice_.filter);
        sheets_.heading(are_chosen ? tr("Strips, chosen by the reader") : tr("Strips, chosen automatically"), 100 * mm);
        if (!are_chosen) printer.print({{}, tr("The start").toStdString()}, leads);
        if (const auto main = std::ranges::find(leads, results_.summary.main_lead()); main != leads.end())
            std::iter_swap(leads.begin(), main);
        leads.resize(std::min<size_t>(leads.size(), leads.size() == 3 ? 3 : 2));
        for (double done = 0; const ChosenStrip& strip : strips) {
            if (progress && !progress(++done / static_cast<double>(strips.size() + 1))) throw Cancelled();
            printer.print(strip, leads);
        }
    }

    static constexpr double group_gap = 9;

    const review::Overview& overview_;
    const RecordInfo& info_;
    const Interpretation& interpretation_;
    Results results_;
    const ReportChoice& choice_;
    QString file_name_;
    QString patient_;
    Sheets sheets_;
    QPainter& painter_ = sheets_.painter;
    const Ink& ink_ = sheets_.ink;
};

}  // namespace

void write_report(const review::Overview& overview, const Interpretation& interpretation, const ReportChoice& choice,
                  const std::filesystem::path& path, const Progress& progress) {
    StagedFile file(path, {overview.record().info().files});
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    {
        QPdfWriter writer(&buffer);
        writer.setTitle(tr("ECG report"));
        writer.setCreator("Tactus");
        const Interpretation shown = choice.is_anonymous ? without_person(interpretation) : interpretation;
        Report(writer, overview, shown, choice).write(progress);
    }
    if (choice.is_anonymous) blank_dates(buffer.buffer());
    if (progress && !progress(1)) throw Cancelled();
    file.write({buffer.data().constData(), static_cast<size_t>(buffer.size())});
    if (progress && !progress(1)) throw Cancelled();
    file.commit();
}

}  // namespace tactus::ui
