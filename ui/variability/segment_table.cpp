#include "ui/variability/segment_table.h"

#include <QAbstractButton>
#include <QHeaderView>

#include "ui/paper/variability_plots.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int least_column_px = 92;
constexpr int most_name_px = 150;

/// A study may have 200,000 windows, whose names are short.
constexpr int measured_names = 100;

}  // namespace

class SegmentTable::Model : public QAbstractTableModel {
public:
    explicit Model(QTableView* table) : QAbstractTableModel(table), header_(*table->horizontalHeader()) {}

    void show(std::shared_ptr<const StudySheet> sheet, bool by_lomb) {
        beginResetModel();
        sheet_ = std::move(sheet);
        measures_.clear();
        const std::span<const VariabilityColumn> all = variability_columns();
        for (const VariabilityColumn& column : all) {
            const auto twin = std::ranges::find(all, "lomb_" + std::string(column.name), &VariabilityColumn::name);
            if (!column.is_lomb()) measures_.push_back(by_lomb && twin != all.end() ? *twin : column);
        }
        endResetModel();
    }

    int rowCount(const QModelIndex& /*parent*/) const override { return static_cast<int>(measures_.size()); }
    int columnCount(const QModelIndex& /*parent*/) const override { return static_cast<int>(rows().size()); }

    QVariant data(const QModelIndex& index, int role) const override {
        if (role == Qt::TextAlignmentRole) return static_cast<int>(Qt::AlignRight | Qt::AlignVCenter);
        if (role == Qt::ToolTipRole) return headerData(index.column(), Qt::Horizontal, role);
        return role == Qt::DisplayRole ? cell_text(measures_[index.row()], rows()[index.column()], sheet_->start)
                                       : QVariant();
    }

    QVariant headerData(int section, Qt::Orientation side, int role) const override {
        if (side == Qt::Vertical)
            return role == Qt::DisplayRole
                       ? column_title(measures_[section], rows().empty() ? SegmentVariability() : rows()[0])
                       : QVariant();
        const SegmentVariability& row = rows()[section];
        const QString name = qstring(row.segment.name).simplified();
        if (role == Qt::ToolTipRole) return plain_tip(row.warning.empty() ? name : name + ": " + qstring(row.warning));
        if (role != Qt::DisplayRole) return {};

        // Under a style sheet the header does not elide, and would cut off the name's start with its warning sign.
        return header_.fontMetrics().elidedText(row.warning.empty() ? name : "⚠ " + name, Qt::ElideRight, most_name_px);
    }

private:
    std::span<const SegmentVariability> rows() const {
        return sheet_ ? std::span(sheet_->study.rows) : std::span<const SegmentVariability>();
    }

    const QHeaderView& header_;
    std::shared_ptr<const StudySheet> sheet_;
    std::vector<VariabilityColumn> measures_;
};

SegmentTable::SegmentTable(StudyState& state) : state_(state), model_(new Model(this)) {
    setObjectName("segments");
    setAccessibleName(tr("The segments side by side"));
    setModel(model_);
    setShowGrid(false);
    setWordWrap(false);
    setCornerButtonEnabled(false);
    if (auto* corner = findChild<QAbstractButton*>()) {
        corner->setAccessibleName(tr("Measure"));
        corner->setFocusPolicy(Qt::TabFocus);
    }
    setTabKeyNavigation(false);
    setSelectionMode(SingleSelection);
    setSelectionBehavior(SelectColumns);
    horizontalHeader()->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
    horizontalHeader()->setHighlightSections(false);
    verticalHeader()->setHighlightSections(false);
    verticalHeader()->setMinimumSectionSize(20);
    verticalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    connect(&state, &StudyState::changed, this, &SegmentTable::refill);
    connect(&state, &StudyState::current_changed, this, &SegmentTable::follow_current);
    connect(selectionModel(), &QItemSelectionModel::currentColumnChanged, this,
            [this](const QModelIndex& index) { state_.set_current(index.column()); });
    refill();
}

void SegmentTable::show_lomb(bool by_lomb) {
    by_lomb_ = by_lomb;
    refill();
}

void SegmentTable::refill() {
    model_->show(state_.sheet(), by_lomb_);
    int column_px = least_column_px;
    for (int i = 0; i < std::min(horizontalHeader()->count(), measured_names); ++i)
        column_px = std::max(column_px, horizontalHeader()->sectionSizeHint(i));
    horizontalHeader()->setDefaultSectionSize(column_px);
    follow_current();
}

void SegmentTable::follow_current() {
    if (state_.current_row()) selectColumn(static_cast<int>(state_.current()));
}

}  // namespace tactus::ui
