#include "ui/bedside/source_bar.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/bedside/replay_control.h"
#include "ui/shared/icons.h"
#include "ui/shared/link_text.h"
#include "ui/shared/source_dialog.h"

namespace tactus::ui {

SourceBar::SourceBar(BedView& bed, StoredDevices& devices, const QList<QWidget*>& last)
    : bed_(bed), devices_(devices), layout_(new QHBoxLayout(this)) {
    setObjectName("source_bar");
    layout_->setContentsMargins(8, 0, 10, 5);
    layout_->setSpacing(10);
    for (QWidget* widget : last) layout_->addWidget(widget);
    connect(&bed, &BedView::sources_changed, this, &SourceBar::show_sources);
    connect(&bed, &BedView::status_changed, this, &SourceBar::show_status);
    show_sources();
}

void SourceBar::show_sources() {
    // Later, because one of its buttons may be what led here.
    if (sources_) {
        sources_->hide();
        sources_->deleteLater();
    }
    links_.clear();
    adjusters_.clear();
    sources_ = new QWidget;
    sources_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* row = new QHBoxLayout(sources_);
    row->setContentsMargins({});
    row->setSpacing(8);
    if (bed_.sources().empty()) add_picker(*row, nullptr);
    for (const OpenSource& source : bed_.sources()) add_source(*row, source);
    if (std::ranges::any_of(bed_.sources(), &OpenSource::is_emulated))
        row->addWidget(make_label(tr("EMULATED"), "badge"), 0, Qt::AlignVCenter);
    row->addStretch(1);
    layout_->insertWidget(0, sources_, 1);
}

void SourceBar::add_picker(QHBoxLayout& row, const OpenSource* source) {
    const bool alone = bed_.sources().size() <= 1;
    const QString name =
        source ? fontMetrics().elidedText(qstring(source->name), Qt::ElideMiddle, alone ? 220 : 130) : QString();
    auto* picker = new QPushButton(button_text(source ? name : tr("Choose a source…")));
    picker->setObjectName("source");
    picker->setIcon(themed_icon("plug"));
    picker->setToolTip(tr("Choose a device, a record or the simulated patient (Ctrl+O)"));
    picker->setFocusPolicy(Qt::TabFocus);
    if (links_.empty()) picker->setShortcut(QKeySequence::Open);
    const auto id = source ? std::optional(source->status.id) : std::nullopt;
    connect(picker, &QPushButton::clicked, this, [this, id] { pick_source(id); });
    row.addWidget(picker);
}

void SourceBar::add_source(QHBoxLayout& row, const OpenSource& source) {
    add_picker(row, &source);
    const Protocol& protocol = source.spec.protocol();
    QComboBox* box = protocol.address.adjustable ? new QComboBox : nullptr;
    if (box) {
        box->setObjectName("adjust");
        box->setAccessibleName(qstring(protocol.address.title));
        box->setToolTip(tr("Changes at once"));
        box->setFocusPolicy(Qt::TabFocus);
        box->setMaxVisibleItems(20);
        for (const Choice& choice : protocol.address.choices) box->addItem(qstring(choice.title), qstring(choice.name));
        box->setCurrentIndex(box->findData(qstring(source.spec.address())));
        connect(box, &QComboBox::activated, this, [this, box, id = source.status.id, &protocol] {
            bed_.send(&Bed::adjust, id, std::string(protocol.address.name),
                      box->currentData().toString().toStdString());
        });
        row.addWidget(box);
    }
    adjusters_.push_back(box);
    if (!protocol.badge.empty()) row.addWidget(make_label(qstring(protocol.badge), "badge"), 0, Qt::AlignVCenter);
    if (protocol.address.kind == Setting::Kind::record) row.addWidget(new ReplayControl(bed_, source.status.id), 100);
    links_.push_back(make_label({}, "link"));
    row.addWidget(links_.back());
    row.addSpacing(8);
}

void SourceBar::show_status() {
    for (size_t i = 0; i < links_.size(); ++i) {
        const SourceStatus& status = bed_.sources().at(i).status;
        const bool is_well = status.has_signal() && !is_too_slow(status);

        // With several sources there is room for words only where something is wrong.
        links_[i]->setText(links_.size() > 1 && is_well ? "● " + link_brief(status) : "●  " + link_summary(status));
        links_[i]->setToolTip(
            link_summary(status) +
            (status.clock ? tr("; clock %1").arg(qstring(clock_state_name(status.clock->state))) : ""));
        set_text_colour(*links_[i], is_well ? colour::ecg : colour::technical);
        if (QComboBox* box = adjusters_[i]; box && !box->view()->isVisible() && !status.device.address.empty()) {
            box->setCurrentIndex(box->findData(qstring(status.device.address)));
        }
    }
}

void SourceBar::pick_source(std::optional<SourceId> replaced) {
    const OpenSource* current = replaced ? bed_.find(*replaced) : nullptr;
    const SourceEdit edit{current ? std::optional(current->spec) : std::nullopt, replaced};
    (new SourceDialog(bed_, devices_, edit, window()))->open();
}

}  // namespace tactus::ui
