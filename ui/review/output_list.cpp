#include "ui/review/output_list.h"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QTimer>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int progress_ms = 100;

}  // namespace

OutputList::OutputList() : timer_(new QTimer(this)) {
    setObjectName("bar");
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(14, 0, 14, 6);
    column->setSpacing(4);
    connect(timer_, &QTimer::timeout, this, [this] {
        for (const Row& row : rows_) row.progress->setValue(qRound(100 * row.shared->share));
        if (std::ranges::all_of(rows_, &Row::is_done)) timer_->stop();
    });
    hide();
}

void OutputList::add(const QString& path, Write write) {
    // A failure or a warning stays until it has been closed.
    remove_rows([](const Row& row) { return row.is_done && !row.needs_notice; });
    Row& row = add_row(path);
    const auto write_unless_cancelled = [shared = row.shared, write = std::move(write)] {
        if (shared->is_cancelled) throw Cancelled();
        shared->warnings = write([&](double share) {
            shared->share = share;
            return !shared->is_cancelled;
        });
    };
    writing_.run(this, write_unless_cancelled, [this, &row](const QString& problem) { finish(row, problem); });
    timer_->start(progress_ms);
    show();
}

OutputList::Row& OutputList::add_row(const QString& path) {
    Row& row = rows_.emplace_back(Row{path, new QWidget, make_label(tr("Writing %1").arg(path), "output_message"),
                                      new QProgressBar, new QPushButton(tr("Cancel"))});
    row.message->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    row.message->setTextInteractionFlags(Qt::TextSelectableByMouse);
    row.message->setWordWrap(true);
    row.progress->setObjectName("output_progress");
    row.progress->setTextVisible(false);
    row.progress->setFixedWidth(200);
    row.progress->setValue(0);
    row.button->setObjectName("output_button");
    row.button->setFocusPolicy(Qt::TabFocus);
    connect(row.button, &QPushButton::clicked, this, [this, &row] { press(row); });
    auto* line = new QHBoxLayout(row.widget);
    line->setContentsMargins({});
    line->addWidget(row.message, 1);
    line->addWidget(row.progress);
    line->addWidget(row.button);
    layout()->addWidget(row.widget);
    return row;
}

void OutputList::press(Row& row) {
    if (row.is_done) return remove_rows([&](const Row& other) { return &other == &row; });
    row.shared->is_cancelled = true;
    row.message->setText(tr("Cancelling %1").arg(row.path));
    row.button->setEnabled(false);
}

void OutputList::finish(Row& row, const QString& problem) {
    row.is_done = true;
    const bool has_failed = !problem.isEmpty() && !row.shared->is_cancelled;
    QString text = problem.isEmpty() ? tr("Written: %1").arg(row.path)
                   : has_failed      ? tr("Not written: %1").arg(problem)
                                     : tr("Cancelled: %1 was not written").arg(row.path);
    for (const std::string& warning : row.shared->warnings) text += '\n' + qstring(warning);
    row.message->setText(text);
    row.needs_notice = has_failed || !row.shared->warnings.empty();
    if (row.needs_notice) set_text_colour(*row.message, colour::technical);
    row.progress->hide();
    row.button->setText(tr("Close"));
    row.button->setEnabled(true);
}

void OutputList::remove_rows(const std::function<bool(const Row&)>& is_chosen) {
    rows_.remove_if([&](const Row& row) {
        if (!is_chosen(row)) return false;
        row.widget->hide();
        row.widget->deleteLater();
        return true;
    });
    setVisible(!rows_.empty());
}

}  // namespace tactus::ui
