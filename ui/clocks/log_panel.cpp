#include "ui/clocks/log_panel.h"

#include <QFileDialog>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>
#include <QVBoxLayout>

#include "core/record/log_file.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

LogPanel::LogPanel()
    : rows_(make_table("log", tr("Offset and drift log"),
                       {tr("Time, UTC"), tr("Average offset, µs"), tr("Difference, µs"), tr("Drift, ppm")})),
      export_(new QPushButton(tr("Export…"))),
      outcome_(make_label({}, "problem")) {
    export_->setObjectName("export_log");
    export_->setEnabled(false);
    connect(export_, &QPushButton::clicked, this, [this] { choose_file(); });
    outcome_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Offset and drift log"), "heading"));
    heading->addSpacing(12);
    heading->addWidget(outcome_, 1);
    heading->addWidget(export_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->addLayout(heading);
    column->addWidget(rows_, 1);
}

void LogPanel::show_log(const std::vector<LogEntry>& log) {
    if (log == log_) return;
    if (log.size() < log_.size() || !std::equal(log_.begin(), log_.end(), log.begin())) {
        rows_->clear();
        outcome_->clear();
    }
    log_ = log;
    const bool was_at_end = rows_->verticalScrollBar()->value() == rows_->verticalScrollBar()->maximum();
    const std::vector<std::optional<double>> drifts = drifts_ppm(log);
    QList<QTreeWidgetItem*> added;
    for (size_t i = rows_->topLevelItemCount(); i < log.size(); ++i) {
        added << make_row({qstring(utc_text(log[i].utc_s)), QString::number(log[i].average_us),
                           QString::number(log[i].difference_us),
                           drifts[i] ? QString::number(*drifts[i], 'f', 1) : "---"});
    }
    rows_->addTopLevelItems(added);
    if (was_at_end) rows_->scrollToBottom();
    export_->setEnabled(!log.empty());
}

void LogPanel::choose_file() {
    const QString binary = tr("16-byte entries (*.bin)");
    auto* dialog = new QFileDialog(this, tr("Export the log"), {}, tr("Table (*.csv)") + ";;" + binary);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix("csv");
    connect(dialog, &QFileDialog::filterSelected, dialog,
            [=](const QString& filter) { dialog->setDefaultSuffix(filter == binary ? "bin" : "csv"); });
    connect(dialog, &QFileDialog::fileSelected, this, [this](const QString& path) {
        outcome_->setText(tr("Saving…"));
        exports_.run(
            this, [log = log_, file = path.toStdString()] { write_log(log, file); },
            [this, path](const QString& problem) {
                outcome_->setText(problem.isEmpty() ? tr("Saved as %1").arg(path) : problem);
            });
    });
    dialog->open();
}

}  // namespace tactus::ui
