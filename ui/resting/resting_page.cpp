#include "ui/resting/resting_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QDateTime>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QLabel>
#include <QPushButton>

#include "core/analysis/resting_record.h"
#include "ui/shared/page_parts.h"
#include "ui/shared/record_filter.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

namespace fs = std::filesystem;

RecordInfo info_of_now(const BedSnapshot& now, const OpenSource& source, const fs::path& folder) {
    const QDateTime start = QDateTime::currentDateTime().addMSecs(-std::lround(1000 * resting::length_s));
    QStringList patient{qstring(now.patient.name),
                        source.is_emulated ? QObject::tr("EMULATED") : qstring(source.spec.protocol().badge)};
    patient.removeAll(QString());
    return {.origin = folder / (start.toString("yyyy-MM-dd_HH-mm-ss").toStdString() + "_12-lead.tactus"),
            .patient = patient.join(" · ").toStdString(),
            .start = StartTime{start.time().msecsSinceStartOfDay() / 1000.0,
                               static_cast<int>(QDate(1970, 1, 1).daysTo(start.date()))}};
}

}  // namespace

RestingPage::RestingPage(BedView& bed, fs::path folder)
    : bed_(bed),
      folder_(std::move(folder)),
      pane_(new RestingPane("resting_ecg", tr("F12 takes the monitor's last ten seconds, or in Review those on the "
                                              "paper.\nOr open a record that has standard leads."))),
      earlier_(new RestingPane("earlier_ecg", {})),
      message_(make_message_line("resting_message")),
      start_(new QDoubleSpinBox) {
    setObjectName("resting");
    bed.send(&Bed::attach, recent_, std::nullopt);
    auto* panes = new QHBoxLayout;
    panes->setSpacing(2);
    for (RestingPane* pane : {pane_, earlier_}) panes->addWidget(pane, 1);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(make_bar());
    column->addWidget(message_);
    column->addLayout(panes, 1);
    connect(&bed, &BedView::news_came, this, [this](const BedNews& news) {
        if (!news.discharged) return;
        ++discharges_;
        recent_->clear();
        record_.reset();
        for (RestingPane* pane : {pane_, earlier_}) pane->show_sheet(std::nullopt);
        say({});
        show_state();
    });
    say({});
    show_state();
}

QWidget* RestingPage::make_bar() {
    auto* bar = new QFrame;
    QHBoxLayout* row = &row_in(*bar);
    const auto add = [&](QPushButton* button, const std::function<void()>& act) {
        button->setFocusPolicy(Qt::TabFocus);
        connect(button, &QPushButton::clicked, this, act);
        row->addWidget(button);
        return button;
    };
    add(make_button(tr("Take"), "take_twelve", "record-circle", tr("The monitor's last ten seconds (F12)")),
        [this] { take(); });
    add(make_button(tr("Open…"), "open_twelve", "folder2-open", tr("A record that has standard leads")),
        [this] { ask_for_file(false); });
    start_->setObjectName("resting_start");
    start_->setAccessibleName(tr("Where in the record the ten seconds start"));
    start_->setPrefix(tr("From "));
    start_->setSuffix(" s");
    start_->setDecimals(0);
    start_->setSingleStep(resting::length_s);
    start_->setKeyboardTracking(false);
    start_->setButtonSymbols(QAbstractSpinBox::NoButtons);
    start_->setFixedWidth(116);
    connect(start_, &QDoubleSpinBox::valueChanged, this, [this](double start_s) { show_record(record_, start_s); });
    row->addWidget(start_);
    row->addSpacing(12);
    for (const bool are_medians : {false, true}) {
        QPushButton* tab =
            add(make_tab(are_medians ? tr("Median beats") : tr("Page"), !are_medians), [this, are_medians] {
                for (RestingPane* pane : {pane_, earlier_}) pane->show_medians(are_medians);
            });
        tab->setObjectName(are_medians ? "medians_tab" : "page_tab");
    }
    row->addSpacing(12);
    add_style_choices(*row);
    row->addStretch();
    compare_ = add(
        make_button(tr("Compare…"), "compare_twelve", "layers", tr("Lay an earlier ECG beside it, or take that away")),
        [this] {
            if (!earlier_->sheet()) return ask_for_file(true);
            earlier_->show_sheet(std::nullopt);
            show_state();
        });
    print_ = add(make_button(tr("PDF…"), "print_twelve", "file-earmark-pdf", tr("True to scale, on landscape paper")),
                 [this] { ask_where_to_print(); });
    return bar;
}

void RestingPage::add_style_choices(QBoxLayout& row) {
    auto* layout = new QComboBox;
    layout->setObjectName("resting_layout");
    layout->setAccessibleName(tr("Layout"));
    layout->setFixedWidth(112);
    layout->addItems({"3 × 4", "6 × 2", "12 × 1"});
    auto* smooth = new QCheckBox(tr("40 Hz"));
    smooth->setObjectName("resting_smooth");
    smooth->setToolTip(tr("Draw the traces through a low-pass. The measurements stay as they are"));
    const auto restyle = [=, this] {
        style_ = {static_cast<RestingLayout>(layout->currentIndex()), smooth->isChecked()};
        for (RestingPane* pane : {pane_, earlier_}) pane->set_style(style_);
    };
    connect(layout, &QComboBox::currentIndexChanged, this, restyle);
    connect(smooth, &QCheckBox::toggled, this, restyle);
    row.addWidget(layout);
    row.addWidget(smooth);
}

void RestingPage::take() {
    std::shared_ptr<Record> best;
    for (const OpenSource& source : bed_.sources()) {
        const std::shared_ptr<Record> record =
            source.status.has_signal() ? recent_->take(source.status.id, info_of_now(bed_.now(), source, folder_))
                                       : nullptr;
        if (record && (!best || resting::count_standard_leads(record->info().channels) >
                                    resting::count_standard_leads(best->info().channels)))
            best = record;
    }
    if (!best)
        return say(
            tr("Nothing was taken: that needs ten seconds from a running source with at least two standard leads."));
    const fs::path path = best->info().origin;
    jobs_.run(
        this,
        [best, path] {
            std::error_code ignored;
            fs::create_directories(path.parent_path(), ignored);
            format_for_writing(path).write(*best, path);
        },
        [this, best, path, discharges = discharges_](const QString& problem) {
            if (discharges == discharges_)
                analyze(
                    [best] { return best; }, 0, false,
                    problem.isEmpty() ? tr("Kept in %1").arg(qstring(path.string())) : tr("Not kept: %1").arg(problem));
        });
}

void RestingPage::show_record(std::shared_ptr<Record> record, double start_s) {
    if (record) analyze([record = std::move(record)] { return record; }, start_s, false);
}

void RestingPage::open(const QString& path, bool is_earlier) {
    analyze([file = path.toStdString()] { return std::shared_ptr(open_record(file)); }, 0, is_earlier);
}

void RestingPage::analyze(const Source& source, double start_s, bool is_earlier, const QString& success) {
    struct Outcome {
        std::shared_ptr<Record> record;
        std::optional<RestingSheet> sheet;
    };
    const auto outcome = std::make_shared<Outcome>();
    jobs_.run(
        this,
        [=] {
            outcome->record = source();
            outcome->sheet = sheet_of(analyze_resting(*outcome->record, start_s), outcome->record->info());
        },
        [=, this, discharges = discharges_](const QString& problem) {
            if (discharges != discharges_) return;
            const bool warns = outcome->sheet && !outcome->sheet->ecg.leads.warnings.empty();
            say(!problem.isEmpty() ? problem : warns ? qstring(outcome->sheet->ecg.leads.warnings[0]) : success);
            if (!is_earlier) record_ = outcome->record;
            (is_earlier ? earlier_ : pane_)->show_sheet(std::move(outcome->sheet));
            show_state();
        });
}

void RestingPage::ask_for_file(bool is_earlier) {
    QFileDialog* dialog =
        make_file_dialog(this, "resting_file", is_earlier ? tr("The earlier ECG") : tr("Open a resting ECG"),
                         qstring(folder_.string()), record_filter());
    dialog->setFileMode(QFileDialog::ExistingFile);
    connect(dialog, &QFileDialog::fileSelected, this,
            [this, is_earlier](const QString& path) { open(path, is_earlier); });
    dialog->open();
}

void RestingPage::ask_where_to_print() {
    std::vector<RestingSheet> sheets;
    for (const RestingPane* pane : {pane_, earlier_}) {
        if (pane->sheet()) sheets.push_back(*pane->sheet());
    }
    QFileDialog* dialog =
        make_file_dialog(this, "resting_file", tr("Write the page"), QDir::homePath(), pdf_filters().join(";;"));
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix("pdf");
    dialog->selectFile(qstring(sheets.at(0).files[0].stem().string()) + ".pdf");
    connect(dialog, &QFileDialog::fileSelected, this, [=, this](const QString& path) {
        jobs_.run(
            this,
            [=, style = style_, is_letter = is_letter_filter(dialog->selectedNameFilter())] {
                write_resting_sheets(sheets, style, is_letter, path.toStdString());
            },
            [=, this](const QString& problem) {
                say(problem.isEmpty() ? tr("Written: %1").arg(path) : tr("Not written: %1").arg(problem));
            });
    });
    dialog->open();
}

void RestingPage::say(const QString& message) {
    show_message(*message_, message);
}

void RestingPage::show_state() {
    const double latest_s = record_ ? record_->info().duration_s() - resting::length_s : 0;
    const QSignalBlocker quietly(start_);
    start_->setEnabled(latest_s >= 1);
    start_->setMaximum(std::max(latest_s, 0.0));
    if (pane_->sheet()) start_->setValue(pane_->sheet()->ecg.leads.start_s);
    earlier_->setVisible(earlier_->sheet().has_value());
    compare_->setText(earlier_->sheet() ? tr("Stop comparing") : tr("Compare…"));
    print_->setEnabled(pane_->sheet().has_value());
}

}  // namespace tactus::ui
