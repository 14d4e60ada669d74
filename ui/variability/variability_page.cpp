#include "ui/variability/variability_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QLabel>
#include <QPushButton>
#include <QSplitter>

#include "core/record/staged_file.h"
#include "ui/paper/variability_plots.h"
#include "ui/shared/page_parts.h"
#include "ui/shared/record_filter.h"
#include "ui/variability/method_dialog.h"
#include "ui/variability/segment_table.h"
#include "ui/variability/tachogram_view.h"

namespace tactus::ui {
namespace {

enum class Segments : uint8_t { whole, marks, windows, own };

void write_table(const StudySheet& sheet, const std::string& record, const std::filesystem::path& path) {
    StagedFile file(path, {sheet.files});
    file.write(variability_csv_titles());
    for (const SegmentVariability& row : sheet.study.rows) file.write(variability_csv_row(record, row));
    file.commit();
}

}  // namespace

class VariabilityPage::Plots : public QWidget {
public:
    Plots(const StudyState& state, const QComboBox& method) : state_(state), method_(method) {
        setObjectName("segment_plots");
        setAccessibleName(tr("The segment's spectrum, Poincaré plot and fluctuations"));
        setMinimumHeight(170);
        const auto repaint = [this] { update(); };
        connect(&state, &StudyState::changed, this, repaint);
        connect(&state, &StudyState::current_changed, this, repaint);
        connect(&method, &QComboBox::currentIndexChanged, this, repaint);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        if (const SegmentVariability* row = state_.current_row())
            draw_segment_plots(painter, screen_ink(), rect(), *row, state_.sheet()->study.tachogram,
                               method_.currentIndex() == 1);
    }

private:
    const StudyState& state_;
    const QComboBox& method_;
};

VariabilityPage::VariabilityPage(const Document& document, SettingsFile& settings)
    : document_(document),
      state_(document, settings),
      name_(make_label({}, "heading")),
      message_(make_message_line("study_message")),
      warning_(make_label({}, "segment_warning")),
      hint_(make_label({}, "study_hint")),
      study_(new QSplitter),
      segments_(make_choice("segment_choice", tr("Segments"),
                            {tr("Whole record"), tr("Phases and marks"), tr("Windows"), tr("Own segments")})),
      method_(make_choice("spectrum_method", tr("How the spectrum is estimated"), {tr("Welch"), tr("Lomb–Scargle")})),
      corrects_(new QCheckBox(tr("Correct artefacts"))),
      detrends_(new QCheckBox(tr("Detrend"))) {
    setObjectName("variability");
    auto* tachogram = new TachogramView(state_);
    auto* table = new SegmentTable(state_);
    warning_->setWordWrap(true);
    warning_->setContentsMargins(4, 2, 8, 2);
    warning_->setMinimumHeight(40);
    hint_->setAlignment(Qt::AlignCenter);
    set_text_colour(*hint_, colour::quiet_text);
    auto* plots = new QWidget(study_);
    auto* stack = new QVBoxLayout(plots);
    stack->setContentsMargins(8, 4, 0, 6);
    stack->addWidget(tachogram, 6);
    stack->addWidget(warning_);
    stack->addWidget(new Plots(state_, *method_), 5);
    study_->addWidget(table);
    study_->setChildrenCollapsible(false);
    study_->setSizes({6200, 3800});
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(make_file_bar());
    column->addWidget(study_, 1);
    column->addWidget(hint_, 1);
    column->addWidget(message_);
    column->addWidget(make_choice_bar());
    setFocusProxy(tachogram);

    connect(tachogram, &TachogramView::moment_chosen, this, &VariabilityPage::moment_chosen);
    connect(method_, &QComboBox::currentIndexChanged, table, [table](int index) { table->show_lomb(index == 1); });
    connect(&state_, &StudyState::changed, this, &VariabilityPage::show_state);
    connect(&state_, &StudyState::current_changed, this, &VariabilityPage::show_state);
    connect(&document, &Document::progressed, this, &VariabilityPage::show_state);
    connect(&document, &Document::said, this, &VariabilityPage::say);
    connect(&document, &Document::opened, this, [this] { say({}); });
    follow_document(this, document, [this] { state_.follow_record(); });
    show_state();
}

/// The children look at the state, and would otherwise outlive it.
VariabilityPage::~VariabilityPage() {
    qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

QWidget* VariabilityPage::make_file_bar() {
    auto* bar = new QFrame;
    QHBoxLayout& row = row_in(*bar);
    QPushButton* opener = make_button(tr("Open…"), "open_study", "folder2-open",
                                      tr("An ECG, a strap's recording or a list of RR intervals"));
    connect(opener, &QPushButton::clicked, this, &VariabilityPage::ask_for_record);
    row.addWidget(opener);
    name_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    row.addWidget(name_, 1);
    for (const bool is_report : {false, true}) {
        QPushButton* writer = is_report ? make_button(tr("PDF…"), "study_pdf", "file-earmark-pdf",
                                                      tr("The table and each segment's plots"))
                                        : make_button(tr("CSV…"), "study_csv", "box-arrow-up",
                                                      tr("A row for each segment, as tactus-cli hrv gives it"));
        connect(writer, &QPushButton::clicked, this, [this, is_report] { ask_where_to_write(is_report); });
        row.addWidget(writers_.emplace_back(writer));
    }
    return bar;
}

QDoubleSpinBox* VariabilityPage::add_minutes(QBoxLayout& row, const char* name, const QString& title) {
    auto* box = new QDoubleSpinBox;
    box->setObjectName(name);
    box->setAccessibleName(title);
    box->setPrefix(title + ' ');
    box->setSuffix(tr(" min"));
    box->setDecimals(1);
    box->setRange(0.1, 1440);
    box->setValue(5);
    box->setKeyboardTracking(false);
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setFixedWidth(136);
    connect(box, &QDoubleSpinBox::valueChanged, this, &VariabilityPage::take_choice);
    row.addWidget(box);
    return box;
}

QWidget* VariabilityPage::make_choice_bar() {
    auto* bar = new QFrame;
    QHBoxLayout& row = row_in(*bar);
    segments_->setFixedWidth(168);
    row.addWidget(segments_);
    window_ = add_minutes(row, "window_length", tr("Length"));
    step_ = add_minutes(row, "window_step", tr("Every"));
    row.addStretch();
    corrects_->setObjectName("correct_artefacts");
    corrects_->setToolTip(tr("Without it, every interval is taken as it was measured"));
    corrects_->setChecked(true);
    detrends_->setObjectName("detrend");
    detrends_->setToolTip(tr("Take out the slow trend, by smoothness priors"));
    for (QCheckBox* check : {corrects_, detrends_}) {
        connect(check, &QCheckBox::toggled, this, &VariabilityPage::take_choice);
        row.addWidget(check);
        row.addSpacing(8);
    }
    connect(segments_, &QComboBox::currentIndexChanged, this, &VariabilityPage::take_choice);
    method_->setFixedWidth(144);
    row.addWidget(method_);
    QPushButton* bands = make_button(tr("Bands…"), "study_bands", "sliders",
                                     tr("The edges of VLF, LF and HF, and how smooth the trend is"));
    connect(bands, &QPushButton::clicked, this, [this] {
        delete findChild<QDialog*>("method_dialog");
        ask_for_method(VariabilitySettings::for_speed(document_.interpretation().speed()).bands, bands_, lambda_, this,
                       [this](std::optional<Bands> chosen, double lambda) {
                           bands_ = chosen;
                           lambda_ = lambda;
                           take_choice();
                       });
    });
    row.addWidget(bands);
    return bar;
}

void VariabilityPage::take_choice() {
    const auto segments = static_cast<Segments>(segments_->currentIndex());
    StudyChoice choice{
        .is_between_marks = segments == Segments::marks, .corrects = corrects_->isChecked(), .bands = bands_};
    if (segments == Segments::windows) {
        choice.every_s = 60 * step_->value();
        choice.window_s = 60 * window_->value();
    }
    if (detrends_->isChecked()) choice.detrending_lambda = lambda_;
    state_.set_choice(choice, segments == Segments::own);
}

void VariabilityPage::ask_for_record() {
    const QString folder = document_.is_open() ? QFileInfo(qstring(document_.info().origin)).path() : QString();
    QFileDialog* dialog = make_file_dialog(this, "study_file", tr("Open a record"), folder, record_filter());
    dialog->setFileMode(QFileDialog::ExistingFile);
    connect(dialog, &QFileDialog::fileSelected, this, &VariabilityPage::opening_asked);
    dialog->open();
}

void VariabilityPage::ask_where_to_write(bool is_report) {
    const QString suffix = is_report ? "pdf" : "csv";
    const QFileInfo record(qstring(document_.info().origin));
    QFileDialog* dialog = make_file_dialog(this, "study_file", tr("Write the study"), record.path(),
                                           is_report ? pdf_filters().join(";;") : tr("Table (*.csv)"));
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(suffix);
    dialog->selectFile(record.completeBaseName() + "_hrv." + suffix);
    connect(dialog, &QFileDialog::fileSelected, this,
            [=, this, sheet = state_.sheet(), origin = document_.info().origin](const QString& path) {
                jobs_.run(
                    this,
                    [=, is_letter = is_letter_filter(dialog->selectedNameFilter())] {
                        is_report ? write_study_report({sheet.get(), 1}, is_letter, path.toStdString())
                                  : write_table(*sheet, origin, path.toStdString());
                    },
                    [=, this](const QString& problem) {
                        say(problem.isEmpty() ? tr("Written: %1").arg(path) : tr("Not written: %1").arg(problem));
                    });
            });
    dialog->open();
}

void VariabilityPage::say(const QString& message) {
    show_message(*message_, message);
}

void VariabilityPage::show_state() {
    const StudyChoice& choice = state_.choice();
    const Segments segments = state_.uses_own_segments() ? Segments::own
                              : choice.every_s           ? Segments::windows
                              : choice.is_between_marks  ? Segments::marks
                                                         : Segments::whole;
    const QSignalBlocker quietly(segments_);
    segments_->setCurrentIndex(static_cast<int>(segments));
    for (QWidget* box : {window_, step_}) box->setVisible(segments == Segments::windows);
    name_->setText(state_.sheet() ? state_.sheet()->subject : QString());
    study_->setVisible(state_.sheet() != nullptr);
    hint_->setHidden(state_.sheet() != nullptr);
    hint_->setText(
        !document_.doing().isEmpty() ? tr("%1… %2%").arg(document_.doing()).arg(qRound(100 * document_.progress()))
        : document_.is_analyzed()    ? state_.problem()
                                  : tr("Open an ECG, a strap's recording or a list of RR intervals.\nIt is the record "
                                       "of the Review page, and corrections made there count here."));
    const SegmentVariability* row = state_.current_row();
    for (QWidget* writer : writers_) writer->setEnabled(row != nullptr && state_.is_complete());
    const QString doubt = !state_.problem().isEmpty() ? state_.problem()
                          : row && !row->warning.empty()
                              ? qstring(row->segment.name) + ": " + qstring(row->warning) + '.'
                              : QString();
    set_text_colour(*warning_, doubt.isEmpty() ? colour::quiet_text : colour::caution);
    warning_->setText(!doubt.isEmpty()
                          ? doubt
                          : tr("Drag to make a segment, or to move its tab or its edges. F2 renames and Delete removes "
                               "it. The wheel zooms, and a double click shows the moment in Review."));
}

}  // namespace tactus::ui
