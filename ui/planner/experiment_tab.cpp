#include "ui/planner/experiment_tab.h"

#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>
#include <QVBoxLayout>

#include "core/base/input_error.h"
#include "core/record/formats.h"
#include "ui/planner/strips.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double duration_s = 60;
constexpr int steps_per_s = 10;

/// The entries of the list are the paper's wave, the ten rhythms, and then the user's record.
constexpr int record_entry = 11;

QTreeWidget* make_errors(const char* name, const QString& title) {
    return make_table(name, title, {QString(), "P", "Q", "R", "S", "T"});
}

}  // namespace

ExperimentTab::ExperimentTab()
    : signal_(new QComboBox),
      lead_(new QComboBox),
      note_(make_label({}, "experiment_note")),
      strips_(new Strips),
      place_(new QScrollBar(Qt::Horizontal)),
      means_(make_errors("mean_errors", tr("Mean error"))),
      worsts_(make_errors("worst_errors", tr("Worst error"))) {
    signal_->setObjectName("experiment_signal");
    signal_->setAccessibleName(tr("Signal"));
    signal_->setMaxVisibleItems(record_entry + 1);
    signal_->addItem(tr("A wave with the paper's peaks"));
    for (const RhythmInfo& rhythm : std::span(rhythms).first(record_entry - 1))
        signal_->addItem(tr("Simulated: %1").arg(qstring(rhythm.title)));
    lead_->setAccessibleName(tr("Lead"));
    lead_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    auto* open = new QPushButton(tr("Your record…"));
    open->setObjectName("experiment_record");
    note_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    note_->setWordWrap(true);

    auto* top = new QHBoxLayout;
    for (QWidget* control : std::array<QWidget*, 3>{signal_, lead_, open}) top->addWidget(control);
    top->addWidget(note_, 1);
    auto* left = new QVBoxLayout;
    left->addWidget(strips_, 1);
    left->addWidget(place_);
    QLabel* key = make_label(tr("O is 200 samples a second, T the same with fewer bits, and C third order from 100 a "
                                "second. Bit rates are for three "
                                "ECGs. A usual QRS complex is 79 counts high."),
                             "caption");
    key->setWordWrap(true);
    auto* right = new QVBoxLayout;
    right->addWidget(make_label(tr("Mean error of each peak, in counts"), "caption"));
    right->addWidget(means_, 1);
    right->addWidget(make_label(tr("Worst error"), "caption"));
    right->addWidget(worsts_, 1);
    right->addWidget(key);
    auto* middle = new QHBoxLayout;
    middle->addLayout(left, 2);
    middle->addLayout(right, 1);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(10);
    column->addLayout(top);
    column->addLayout(middle, 1);

    for (QComboBox* box : {signal_, lead_}) connect(box, &QComboBox::activated, this, &ExperimentTab::start);
    connect(open, &QPushButton::clicked, this, &ExperimentTab::choose_record);
    connect(place_, &QScrollBar::valueChanged, this,
            [this](int step) { strips_->scroll_to(static_cast<double>(step) / steps_per_s); });
    start();
}

void ExperimentTab::choose_record() {
    auto* dialog = new QFileDialog(this, tr("Choose a record"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setFileMode(QFileDialog::ExistingFile);
    connect(dialog, &QFileDialog::fileSelected, this, [this](const QString& path) {
        record_ = path;
        lead_->clear();
        signal_->removeItem(record_entry);
        signal_->addItem(QFileInfo(path).fileName());
        signal_->setCurrentIndex(record_entry);
        start();
    });
    dialog->open();
}

void ExperimentTab::start() {
    const int entry = signal_->currentIndex();
    lead_->setVisible(entry == record_entry && lead_->count() > 1);
    note_->setText(tr("Working…"));
    worker_ = std::jthread(
        [this, entry, run = ++runs_, path = record_.toStdString(), lead = lead_->currentText().toStdString()] {
            Result result;
            try {
                experiment::Analog analog;
                if (entry == record_entry) {
                    const std::unique_ptr<Record> record = open_record(path);
                    for (const Channel& channel : record->info().channels) {
                        if (is_ecg(channel)) result.leads << qstring(channel.name);
                    }
                    analog = experiment::from_record(*record, lead, {0, duration_s});
                } else {
                    analog = entry == 0 ? experiment::paper_wave(duration_s)
                                        : experiment::from_rhythm(rhythms[entry - 1].rhythm, duration_s);
                }
                for (const auto& technique : experiment::techniques)
                    result.outcomes.push_back(experiment::run(technique, analog));
                result.analog = std::move(analog.counts);
            } catch (const InputError& error) {
                result.problem = qstring(error.what());
            }
            QMetaObject::invokeMethod(this, [this, run, result] {
                if (run == runs_) show_result(result);
            });
        });
}

void ExperimentTab::show_result(Result result) {
    if (lead_->count() == 0) lead_->addItems(result.leads);
    lead_->setVisible(result.leads.size() > 1);
    const double length_s = static_cast<double>(result.analog.size()) / experiment::fine_hz;
    note_->setText(result.problem.isEmpty() ? tr("The first %1 s.").arg(std::round(length_s)) : result.problem);
    means_->clear();
    worsts_->clear();
    for (size_t t = 0; t < result.outcomes.size(); ++t) {
        QStringList means{qstring(experiment::techniques[t].name)};
        QStringList worsts = means;
        for (const experiment::PeakErrors& errors : result.outcomes[t].errors) {
            means << (errors.peaks > 0 ? QString::number(*errors.mean_of(errors.error_sum), 'f', 1) : "---");
            worsts << (errors.peaks > 0 ? QString::number(errors.worst, 'f', 1) : "---");
        }
        means_->addTopLevelItem(make_row(means));
        worsts_->addTopLevelItem(make_row(worsts));
    }
    place_->setRange(0, static_cast<int>(std::max(length_s - Strips::shown_s, 0.0) * steps_per_s));
    place_->setPageStep(static_cast<int>(Strips::shown_s * steps_per_s));
    strips_->show_outcomes(std::move(result.analog), std::move(result.outcomes));
}

}  // namespace tactus::ui
