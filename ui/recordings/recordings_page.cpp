#include "ui/recordings/recordings_page.h"

#include <QBoxLayout>
#include <QDateTime>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "ui/paper/wording.h"
#include "ui/shared/alarm_look.h"
#include "ui/shared/icons.h"
#include "ui/shared/table.h"

namespace tactus::ui {
namespace {

enum Column : uint8_t { subject_column, date_column, length_column, alarms_column, phases_column, file_column };

constexpr int path_role = Qt::UserRole;
constexpr int words_role = Qt::UserRole + 1;
constexpr int order_role = Qt::UserRole + 2;

/// Lengths and alarms sort by their number.
class Row : public QTreeWidgetItem {
public:
    using QTreeWidgetItem::QTreeWidgetItem;

    bool operator<(const QTreeWidgetItem& other) const override {
        const int column = treeWidget()->sortColumn();
        if (!data(column, order_role).isValid()) return QTreeWidgetItem::operator<(other);
        return data(column, order_role).toDouble() < other.data(column, order_role).toDouble();
    }
};

QString date_text(const std::optional<StartTime>& start) {
    if (!start || !start->day) return {};
    const auto [year, month, day, hour, minute, second] = start->parts();
    return QDate(year, month, day).toString(Qt::ISODate) + "  " + QTime(hour, minute, second).toString("HH:mm:ss");
}

QString joined(const std::vector<std::string>& names) {
    QStringList list;
    for (const std::string& name : names) list << qstring(name);
    return list.join(", ");
}

/// The most urgent come first, and give the cell its colour.
void show_alarms(QTreeWidgetItem& row, std::vector<std::pair<std::string, int>> alarms) {
    const auto info_of = [](const auto& alarm) {
        return std::ranges::find(alarm_infos, alarm.first, &AlarmInfo::title);
    };
    std::ranges::stable_sort(alarms, {}, info_of);
    QStringList texts;
    int total = 0;
    for (const auto& [title, count] : alarms) {
        texts << (count > 1 ? QString("%1 ×%2").arg(qstring(title), QString::number(count)) : qstring(title));
        total += count;
    }
    row.setText(alarms_column, alarms.empty() ? RecordingsPage::tr("None") : texts.join(", "));
    row.setData(alarms_column, order_role, total);
    if (!alarms.empty() && info_of(alarms[0]) != alarm_infos.end())
        row.setData(alarms_column, Qt::DecorationRole, priority_colour(info_of(alarms[0])->priority));
}

QTreeWidgetItem* row_of(const review::ListedRecording& recording, bool is_running) {
    auto* row = new Row(QStringList{qstring(recording.subject).simplified(),
                                    date_text(recording.start),
                                    is_running ? RecordingsPage::tr("running") : clock_text(recording.length_s),
                                    {},
                                    joined(recording.phases),
                                    qstring(recording.path.filename().string())});
    row->setData(length_column, order_role, recording.length_s);
    show_alarms(*row, recording.alarms);
    if (!recording.problem.empty()) {
        row->setText(length_column, {});
        row->setText(alarms_column, RecordingsPage::tr("Cannot be read: %1").arg(qstring(recording.problem)));
    }
    QStringList words{qstring(recording.notes), joined(recording.marks)};
    for (int column = 0; column < row->columnCount(); ++column) {
        words << row->text(column);
        if (!row->text(column).isEmpty()) row->setToolTip(column, plain_tip(row->text(column)));
    }
    if (!recording.notes.empty()) row->setToolTip(subject_column, plain_tip(qstring(recording.notes).left(1000)));
    row->setData(0, path_role, qstring(recording.path.string()));
    row->setData(0, words_role, words.join('\n'));
    return row;
}

}  // namespace

RecordingsPage::RecordingsPage(const BedView& bed, const RecordingControl& recording)
    : bed_(bed),
      folders_{recording.folder(), rescue_folder()},
      search_(new QLineEdit),
      list_(make_table("recording_list", tr("Recordings"),
                       {tr("Subject"), tr("Date"), tr("Length"), tr("Alarms"), tr("Phases"), tr("File")})),
      empty_(make_label({}, "no_recordings")),
      review_(make_button(tr("Open in Review"), "review_recording", "journal-medical",
                          tr("Enter or a double click does too"))) {
    setObjectName("recordings");
    setFocusProxy(list_);
    search_->setObjectName("search");
    search_->setAccessibleName(tr("Search"));
    search_->setPlaceholderText(tr("Search by subject, date, alarm, phase, mark or note (Ctrl+F)"));
    search_->setMinimumWidth(460);
    list_->setProperty("isTable", false);
    list_->setAllColumnsShowFocus(true);
    list_->setSortingEnabled(true);
    list_->sortByColumn(date_column, Qt::DescendingOrder);
    for (int column = 0; column < list_->columnCount(); ++column)
        list_->headerItem()->setTextAlignment(column, Qt::AlignLeft | Qt::AlignVCenter);
    for (const auto& [column, wide] : {std::pair(subject_column, 170),
                                       {date_column, 160},
                                       {length_column, 80},
                                       {phases_column, 190},
                                       {file_column, 215}}) {
        list_->header()->setSectionResizeMode(column, QHeaderView::Interactive);
        list_->setColumnWidth(column, wide);
    }
    empty_->setAlignment(Qt::AlignCenter);
    (new QVBoxLayout(list_->viewport()))->addWidget(empty_);
    empty_->setAttribute(Qt::WA_TransparentForMouseEvents);
    QLabel* folder = make_label(tr("In %1").arg(qstring(recording.folder().string())), "caption");
    folder->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

    auto* top = new QHBoxLayout;
    top->setSpacing(10);
    top->addWidget(make_icon_label("search", colour::quiet_text, 18));
    top->addWidget(search_);
    top->addWidget(folder, 1);
    top->addWidget(review_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(16, 14, 16, 14);
    column->setSpacing(10);
    column->addLayout(top);
    column->addWidget(list_, 1);
    addAction({}, QKeySequence::Find, search_, qOverload<>(&QWidget::setFocus));
    connect(search_, &QLineEdit::textChanged, this, &RecordingsPage::apply_search);
    connect(search_, &QLineEdit::returnPressed, this, &RecordingsPage::review_chosen);
    connect(list_, &QTreeWidget::itemActivated, this, &RecordingsPage::review_chosen);
    connect(review_, &QPushButton::clicked, this, &RecordingsPage::review_chosen);
    connect(&recording, &RecordingControl::saved, this, &RecordingsPage::scan);
    apply_search();
}

void RecordingsPage::showEvent(QShowEvent* /*event*/) {
    list_->setCurrentItem(nullptr);
    scan();
}

void RecordingsPage::scan() {
    is_scan_due_ = is_scanning_;
    if (!isVisible() || std::exchange(is_scanning_, true)) return;
    const auto found = std::make_shared<std::vector<review::ListedRecording>>();
    scans_.run(
        this, [this, found] { *found = known_.scan(folders_); },
        [this, found](const QString& /*problem*/) {
            is_scanning_ = false;
            show_list(*found);
            if (is_scan_due_) scan();
        });
    apply_search();
}

void RecordingsPage::show_list(const std::vector<review::ListedRecording>& recordings) {
    const QVariant chosen = list_->currentItem() ? list_->currentItem()->data(0, path_role) : QVariant();
    const BedSnapshot& now = bed_.now();
    QList<QTreeWidgetItem*> rows;
    for (const review::ListedRecording& recording : recordings)
        rows << row_of(recording, now.is_recording() &&
                                      now.recordings.back().files.path == std::filesystem::absolute(recording.path));
    list_->clear();
    list_->addTopLevelItems(rows);
    for (QTreeWidgetItem* row : rows) {
        if (row->data(0, path_role) == chosen) list_->setCurrentItem(row);
    }
    apply_search();
}

/// A recording must have each of the words.
void RecordingsPage::apply_search() {
    const QStringList wanted = search_->text().split(' ', Qt::SkipEmptyParts);
    QTreeWidgetItem* first = nullptr;
    for (int i = 0; i < list_->topLevelItemCount(); ++i) {
        QTreeWidgetItem* row = list_->topLevelItem(i);
        const QString words = row->data(0, words_role).toString();
        row->setHidden(!std::ranges::all_of(
            wanted, [&](const QString& word) { return words.contains(word, Qt::CaseInsensitive); }));
        if (!first && !row->isHidden()) first = row;
    }
    if (!list_->currentItem() || list_->currentItem()->isHidden()) list_->setCurrentItem(first);
    review_->setEnabled(first != nullptr);
    empty_->setHidden(first != nullptr);
    empty_->setText(list_->topLevelItemCount() > 0 ? tr("No recording has these words.")
                    : is_scanning_                 ? tr("Looking for recordings…")
                                   : tr("No recordings yet.\nAdmit a subject, or press Record on the Monitor page."));
}

void RecordingsPage::review_chosen() {
    if (const QTreeWidgetItem* row = list_->currentItem()) emit review_asked(row->data(0, path_role).toString());
}

}  // namespace tactus::ui
