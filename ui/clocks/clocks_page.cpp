#include "ui/clocks/clocks_page.h"

#include <QFileDialog>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QTreeWidget>

#include "core/base/input_error.h"
#include "ui/clocks/clock_view.h"
#include "ui/clocks/lag_panel.h"
#include "ui/clocks/log_panel.h"
#include "ui/devices/device_finder.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int refresh_ms = 1000;

struct Figure {
    const char* name;
    const char* title;
    const char* unit;
    int decimals;
};

constexpr std::array<Figure, 6> figures{{{"clock_offset", "Offset", " ms", 1},
                                         {"clock_drift", "Drift", " ppm", 0},
                                         {"clock_trip", "Round trip", " ms", 0},
                                         {"clock_error", "Estimated error", " ms", 1},
                                         {"clock_lag", "Lag corrected", " ms", 1},
                                         {"clock_restarts", "Restarts", "", 0}}};

const ClockHistory::Estimate& latest(const ClockHistory& history) {
    return history.points().back().estimates[static_cast<size_t>(history.method())];
}

}  // namespace

ClocksPage::ClocksPage(BedView& bed, StoredDevices& devices)
    : bed_(bed), lag_(new LagPanel(bed, devices)), view_(new ClockView), log_(new LogPanel) {
    setObjectName("clocks");
    setAttribute(Qt::WA_StyledBackground);
    auto* column = new QVBoxLayout;
    column->addWidget(view_, 5);
    column->addWidget(log_, 2);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(16, 14, 16, 14);
    layout->setSpacing(20);
    layout->addWidget(make_side());
    layout->addLayout(column, 1);
    column->setSpacing(8);

    connect(&bed, &BedView::news_came, this, &ClocksPage::take_polls);
    connect(&bed, &BedView::sources_changed, this, [this] {
        view_->show_history(nullptr, 0);
        std::erase_if(live_, [&](const auto& entry) { return !bed_.find(entry.first); });
        refresh();
    });
    connect(&timer_, &QTimer::timeout, this, &ClocksPage::refresh);
    timer_.start(refresh_ms);
    show_file(nullptr, tr("Live clocks"));
}

QWidget* ClocksPage::make_side() {
    const auto button = [this](const QString& text, const char* name, const char* icon_name, const QString& help,
                               const auto& action) {
        QPushButton* made = make_button(text, name, icon_name, help);
        connect(made, &QPushButton::clicked, this, action);
        return made;
    };
    title_ = make_label({}, "heading");
    title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    back_ = button(tr("Live"), "live_clocks", "activity", tr("Back to the open devices"),
                   [this] { show_file(nullptr, tr("Live clocks")); });
    auto* heading = new QHBoxLayout;
    heading->addWidget(title_, 1);
    heading->addWidget(back_);
    heading->addWidget(button(tr("Open…"), "open_clocks", "folder2-open",
                              tr("The clocks of a recording, or a log of polls"), [this] { choose_file(); }));

    nodes_ = make_device_list("nodes", tr("Clocks"));
    nodes_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    nodes_->setMaximumHeight(230);
    connect(nodes_, &QTreeWidget::currentItemChanged, this, &ClocksPage::refresh);
    note_ = make_label({}, "clocks_note");
    note_->setWordWrap(true);

    auto* grid = new QGridLayout;
    grid->setVerticalSpacing(2);
    for (int i = 0; const Figure& figure : figures) {
        figures_.push_back(make_label({}, figure.name));
        figures_.back()->setProperty("isFigure", true);
        grid->addWidget(make_label(tr(figure.title), "caption"), i / 2 * 2, i % 2, Qt::AlignBottom);
        grid->setRowMinimumHeight(i / 2 * 2, 22);
        grid->addWidget(figures_.back(), i / 2 * 2 + 1, i % 2);
        grid->setColumnStretch(i++ % 2, 1);
    }

    auto* side = new QWidget;
    side->setFixedWidth(310);
    auto* column = new QVBoxLayout(side);
    column->setContentsMargins({});
    column->addLayout(heading);
    column->addWidget(nodes_, 100);
    column->addWidget(note_);
    column->addWidget(button(tr("Start three emulated nodes"), "demo", "play-fill",
                             tr("To try this page without hardware"), [this] { start_demo(); }));
    column->addSpacing(4);
    column->addLayout(grid);
    column->addWidget(lag_);
    column->addStretch(1);
    return side;
}

void ClocksPage::showEvent(QShowEvent* /*event*/) {
    refresh();
}

void ClocksPage::take_polls(const BedNews& news) {
    for (const ClockPoll& poll : news.polls) {
        if (bed_.find(poll.source))
            live_.try_emplace(poll.source, *poll.clock).first->second.add(poll.poll, poll.utc_s);
    }
}

void ClocksPage::choose_file() {
    auto* dialog =
        new QFileDialog(this, tr("Open the clocks of a recording"), {}, tr("Recordings and logs (*.tactus *.bin)"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setFileMode(QFileDialog::ExistingFile);
    connect(dialog, &QFileDialog::fileSelected, this, &ClocksPage::open_file);
    dialog->open();
}

void ClocksPage::open_file(const QString& path) {
    note_->setText(tr("Reading…"));
    note_->show();
    reader_ = std::jthread([this, path, number = ++files_asked_for_](const std::stop_token& stop) {
        std::shared_ptr<const ClockFile> file;
        QString problem;
        try {
            file = std::make_shared<ClockFile>(read_clock_file(path.toStdString(), stop));
        } catch (const InputError& error) {
            problem = qstring(error.what());
        }
        QMetaObject::invokeMethod(this, [this, file, problem, path, number] {
            if (number == files_asked_for_)
                file ? show_file(file, QFileInfo(path).fileName()) : note_->setText(problem);
        });
    });
}

void ClocksPage::show_file(std::shared_ptr<const ClockFile> file, const QString& title) {
    view_->show_history(nullptr, 0);
    file_ = std::move(file);
    title_->setText(title);
    title_->setToolTip("<p>" + title.toHtmlEscaped());
    back_->setVisible(file_ != nullptr);
    lag_->setEnabled(file_ == nullptr);
    note_->hide();
    refresh();
}

void ClocksPage::start_demo() {
    show_file(nullptr, tr("Live clocks"));
    bed_.request(this, &Bed::open_demo, [this](const QString& problem) {
        note_->setText(problem);
        note_->setVisible(!problem.isEmpty());
    });
}

std::vector<ClocksPage::Listed> ClocksPage::listed() const {
    std::vector<Listed> nodes;
    if (file_) {
        for (const ClockHistory& history : file_->clocks) {
            nodes.push_back({qstring(history.setup().source).section('?', 0, 0), &history, nullptr});
        }
    } else {
        for (const auto& [id, history] : live_)
            nodes.push_back({qstring(bed_.find(id)->name), &history, bed_.find(id)});
    }
    std::erase_if(nodes, [](const Listed& node) { return node.history->points().empty(); });
    return nodes;
}

void ClocksPage::refresh() {
    if (!isVisible()) return;
    const std::vector<Listed> nodes = listed();
    const QSignalBlocker quiet(nodes_);
    const int rows = std::max(static_cast<int>(nodes.size()), 1);
    while (nodes_->topLevelItemCount() > rows) delete nodes_->takeTopLevelItem(rows);
    while (nodes_->topLevelItemCount() < rows) new QTreeWidgetItem(nodes_);
    nodes_->topLevelItem(0)->setText(0, file_ ? tr("A log keeps no polls.") : tr("No device with a clock is open."));
    nodes_->topLevelItem(0)->setText(1, {});
    nodes_->setEnabled(!nodes.empty());
    for (int row = 0; const Listed& node : nodes) {
        const ClockState state = latest(*node.history).state;
        const bool is_lost = node.source && !node.source->status.clock;
        const bool is_well = !is_lost && (state == ClockState::locked || state == ClockState::by_arrival);
        QTreeWidgetItem& item = *nodes_->topLevelItem(row++);
        item.setText(0, node.name + " · " + qstring(sync_method_names[static_cast<size_t>(node.history->method())]));
        item.setText(1, is_lost ? tr("no answer") : qstring(clock_state_name(state)));
        item.setForeground(1, is_well ? colour::ecg : colour::technical);
    }
    if (!nodes_->currentItem() && !nodes.empty()) nodes_->setCurrentItem(nodes_->topLevelItem(0));
    const Listed* chosen = nodes.empty() ? nullptr : &nodes[nodes_->indexOfTopLevelItem(nodes_->currentItem())];
    show_figures(chosen);
    view_->show_history(chosen ? chosen->history : nullptr, file_    ? file_->start_s
                                                            : chosen ? chosen->history->first_s()
                                                                     : 0);
    log_->show_log(chosen ? chosen->history->log() : file_ ? file_->bare_log : std::vector<LogEntry>());
}

void ClocksPage::show_figures(const Listed* node) {
    std::array<double, figures.size()> values{};
    values.fill(NAN);
    if (node && (!node->source || node->source->status.clock)) {
        const ClockHistory& history = *node->history;
        const ClockHistory::Estimate& now = latest(history);
        const double lag_ms = node->source ? *node->source->spec.number("lag") : 1000 * history.setup().lag_s;
        values = {now.offset_ms, now.drift_ppm, history.points().back().trip_ms,
                  now.error_ms,  lag_ms,        static_cast<double>(history.restarts())};
    }
    for (size_t i = 0; i < figures.size(); ++i) {
        figures_[i]->setText(
            std::isnan(values[i]) ? "---" : QString::number(values[i], 'f', figures[i].decimals) + figures[i].unit);
    }
}

}  // namespace tactus::ui
