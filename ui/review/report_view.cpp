#include "ui/review/report_view.h"

#include <QApplication>
#include <QBoxLayout>
#include <QDateTime>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QRegularExpression>

#include "core/analysis/corrected.h"
#include "ui/paper/figures.h"
#include "ui/paper/wording.h"
#include "ui/review/dialogs.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

using corrections::Edit;

constexpr int typing_pause_ms = 2000;

QLineEdit* make_line(const char* name, const QString& hint) {
    auto* line = new QLineEdit;
    line->setObjectName(name);
    line->setPlaceholderText(hint);
    return line;
}

/// `2026-03-01 08:30`, with or without the date and the seconds.
std::optional<StartTime> start_in(const QString& text) {
    const auto match =
        QRegularExpression(R"(^(?:(\d{4})-(\d\d?)-(\d\d?)[ T]+)?(\d\d?):(\d\d)(?::(\d\d))?$)").match(text.trimmed());
    const auto number = [&](int place) { return match.captured(place).toInt(); };
    const QDate date(number(1), number(2), number(3));
    const QTime time(number(4), number(5), number(6));
    const bool has_date = !match.captured(1).isEmpty();
    if (!match.hasMatch() || !time.isValid() ||
        (has_date && (!date.isValid() || date.year() < 1970 || date.year() > 2200)))
        return std::nullopt;
    return StartTime{time.msecsSinceStartOfDay() / 1000.0,
                     has_date ? std::optional(static_cast<int>(QDate(1970, 1, 1).daysTo(date))) : std::nullopt};
}

}  // namespace

ReportView::ReportView(Document& document, SettingsFile& settings)
    : document_(document),
      patient_(make_line("report_patient", tr("Name or code, and date of birth"))),
      start_(make_line("report_start", tr("As in 2026-03-01 08:30; it gives everything its time of day"))),
      conclusion_(new QPlainTextEdit),
      strips_(make_table("report_strips", tr("Strips of the report"), {tr("Strip"), tr("At")})),
      reader_(make_line("reader", tr("Your name"))),
      status_(make_label({}, "signature")) {
    setObjectName("report_view");
    setFocusProxy(conclusion_);
    conclusion_->setObjectName("conclusion");
    conclusion_->setTabChangesFocus(true);
    conclusion_->setMinimumHeight(60);
    conclusion_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Ignored);
    auto* form = new QGridLayout;
    for (int row = 0; const auto& [title, field] : {std::pair<QString, QWidget*>(tr("Patient"), patient_),
                                                    {tr("Started"), start_},
                                                    {tr("Conclusion"), conclusion_}}) {
        field->setAccessibleName(title);
        form->addWidget(make_label(title), row, 0, field == conclusion_ ? Qt::AlignTop : Qt::AlignVCenter);
        form->addWidget(field, row++, 1);
    }
    form->setRowStretch(2, 1);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(8);
    grid->addLayout(form, 0, 0);
    grid->addLayout(make_strips(), 0, 1);
    grid->addLayout(make_signing(settings), 1, 0, 1, 2);
    grid->setColumnStretch(0, 3);
    grid->setColumnStretch(1, 2);
    grid->setRowStretch(0, 1);

    typing_.setSingleShot(true);
    connect(&typing_, &QTimer::timeout, this, &ReportView::keep_typing);
    connect(conclusion_, &QPlainTextEdit::textChanged, this, [this] { typing_.start(typing_pause_ms); });
    connect(patient_, &QLineEdit::textEdited, this, [this] { typing_.start(typing_pause_ms); });
    connect(qApp, &QApplication::focusChanged, this, &ReportView::keep_typing);
    connect(start_, &QLineEdit::editingFinished, this, &ReportView::take_start);
    connect(&document, &Document::opened, &typing_, &QTimer::stop);
    follow_document(this, document, [this] { refresh(); });
}

QLayout* ReportView::make_strips() {
    strips_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    connect(strips_, &QTreeWidget::currentItemChanged, this, [this] {
        if (const ChosenStrip* strip = current_strip()) emit span_chosen(strip->span);
    });
    QPushButton* caption = make_button(tr("Caption…"), "caption_strip", nullptr, tr("Change the strip's caption"));
    connect(caption, &QPushButton::clicked, this, [this] {
        if (const ChosenStrip* strip = current_strip()) {
            ask_for_text(tr("Strip for the report"), tr("Its caption:"), qstring(strip->caption), this,
                         [this, span = strip->span](const std::string& text) {
                             document_.edit({{Edit::Kind::strip, span.start_s, span.end_s, text}});
                         });
        }
    });
    QPushButton* remove = make_button({}, "remove_strip", "trash", tr("Take the strip out of the report"));
    connect(remove, &QPushButton::clicked, this, [this] {
        if (const ChosenStrip* strip = current_strip())
            document_.edit({{Edit::Kind::remove_strip, strip->span.start_s}});
    });
    QLabel* hint = make_label(tr("P adds a strip. With none, Tactus chooses."), "caption");
    hint->setWordWrap(true);
    auto* row = new QHBoxLayout;
    row->addWidget(hint, 1);
    row->addWidget(caption);
    row->addWidget(remove);
    auto* column = new QVBoxLayout;
    column->addWidget(strips_, 1);
    column->addLayout(row);
    return column;
}

QLayout* ReportView::make_signing(SettingsFile& settings) {
    reader_->setText(settings.value("review/reader").toString());
    reader_->setFixedWidth(190);
    reader_->setAccessibleName(tr("Your name, for the signature"));
    status_->setWordWrap(true);
    sign_ = make_button(tr("Sign"), "sign", "check2-circle",
                        tr("Confirm the report with your name and the time. A later correction removes that"));
    connect(sign_, &QPushButton::clicked, this, [this, &settings] {
        const QString name = reader_->text().simplified();
        if (name.isEmpty()) return reader_->setFocus();
        keep_typing();
        settings.set("review/reader", name);
        document_.edit(signing(document_.interpretation(), name.toStdString(),
                               static_cast<double>(QDateTime::currentSecsSinceEpoch())));
    });
    write_ =
        make_button(tr("Write the PDF…"), "write_report", "file-earmark-pdf", tr("The report, to print or to send"));
    connect(write_, &QPushButton::clicked, this, &ReportView::writing_asked);
    auto* row = new QHBoxLayout;
    row->addWidget(status_, 1);
    for (QWidget* part : std::initializer_list<QWidget*>{reader_, sign_, write_}) row->addWidget(part);
    return row;
}

void ReportView::keep_typing() {
    if (!typing_.isActive() && sender() != &typing_) return;
    typing_.stop();
    if (!document_.is_open()) return;
    const Interpretation& interpretation = document_.interpretation();
    corrections::Step step;
    if (const QString text = patient_->text().simplified(); text != patient_text(interpretation, document_.info()))
        step.push_back({Edit::Kind::patient, 0, 0, text.toStdString()});
    if (const std::string text = conclusion_->toPlainText().toStdString(); text != interpretation.reading.conclusion)
        step.push_back({Edit::Kind::conclusion, 0, 0, text});
    document_.edit(step);
}

void ReportView::take_start() {
    if (!document_.is_open() || !start_->isModified()) return;
    start_->setModified(false);
    const std::optional<StartTime> start = start_in(start_->text());
    if (!start && !start_->text().trimmed().isEmpty()) {
        status_->setText(tr("The start is not changed: write it as 2026-03-01 08:30, or as 08:30."));
        return;
    }
    document_.edit({{Edit::Kind::start, start ? start->second_of_day : -1, start && start->day ? *start->day : -1.0}});
}

const ChosenStrip* ReportView::current_strip() const {
    const int row = strips_->indexOfTopLevelItem(strips_->currentItem());
    return row < 0 ? nullptr : &document_.interpretation().reading.strips.at(row);
}

void ReportView::refresh() {
    const Interpretation& interpretation = document_.interpretation();
    const Reading& reading = interpretation.reading;
    if (!typing_.isActive()) {
        const QSignalBlocker quietly(conclusion_);
        if (conclusion_->toPlainText() != qstring(reading.conclusion))
            conclusion_->setPlainText(qstring(reading.conclusion));
        if (const QString patient = patient_text(interpretation, document_.info());
            patient != patient_->text().simplified()) {
            patient_->setText(patient);
            patient_->setCursorPosition(0);
        }
    }
    if (!start_->isModified()) start_->setText(interpretation.start ? start_text(*interpretation.start) : QString());
    const QSignalBlocker quietly(strips_);
    strips_->clear();
    for (const ChosenStrip& strip : reading.strips)
        strips_->addTopLevelItem(
            make_row({qstring(strip.caption).simplified(), moment_text(strip.span.start_s, interpretation.start)}));

    QString status = signature_text(reading);
    const int64_t waiting = review::progress_of(interpretation).waiting;
    if (reading.is_signature_void && document_.is_analyzed())
        status += tr(": the findings are no longer those that were signed");
    if (!reading.signature && waiting > 0) status += tr(". Unreviewed episodes: %1").arg(waiting);
    if (document_.awaiting_analysis()) status = tr("To be signed and written once the analysis is complete");
    write_->setEnabled(!document_.awaiting_analysis());
    status_->setText(status);
    set_text_colour(*status_, reading.signature ? colour::ecg : colour::caution);
    sign_->setEnabled(document_.is_analyzed() && !reading.signature);
}

}  // namespace tactus::ui
