#include "ui/monitor/source_bar.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QTime>

#include "ui/monitor/source_dialog.h"
#include "ui/shared/link_text.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

SourceBar::SourceBar(BedView& bed, const StoredDevices& devices, const QList<QWidget*>& tabs)
    : bed_(bed), devices_(devices), layout_(new QHBoxLayout(this)), clock_(make_label({}, "clock")) {
    setObjectName("bar");
    layout_->setContentsMargins(14, 8, 14, 4);
    layout_->addWidget(make_label("Tactus", "brand"));
    for (QWidget* tab : tabs) layout_->addWidget(tab);
    layout_->addSpacing(14);
    layout_->addWidget(clock_);
    clock_->setMinimumWidth(72);
    connect(&bed, &BedView::sources_changed, this, &SourceBar::show_sources);
    connect(&bed, &BedView::status_changed, this, &SourceBar::show_status);
    show_sources();
}

void SourceBar::resizeEvent(QResizeEvent* /*event*/) {
    findChild<QLabel*>("brand")->setVisible(width() >= 1500);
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
    row->addStretch();
    layout_->insertWidget(layout_->indexOf(clock_), sources_, 1);
}

void SourceBar::add_picker(QHBoxLayout& row, const OpenSource* source) {
    const bool alone = bed_.sources().size() <= 1;
    const QString name =
        source ? fontMetrics().elidedText(qstring(source->name), Qt::ElideMiddle, alone ? 220 : 130) : QString();
    auto* picker = new QPushButton(button_text(source ? name : tr("Choose a source")));
    picker->setObjectName("source");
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
    links_.push_back(make_label({}, "link"));
    row.addWidget(links_.back());
    row.addSpacing(8);
}

void SourceBar::show_status() {
    clock_->setText(QTime::currentTime().toString("HH:mm:ss"));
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
    const auto open = [this, replaced](const SourceSpec& source, QObject* dialog, const Background::Done& done) {
        bed_.request(
            dialog, [=, store = devices_.store()](Bed& bed) { bed.open({store.calibrated(source)}, replaced); }, done);
    };
    const OpenSource* current = replaced ? bed_.find(*replaced) : nullptr;
    auto* dialog = new SourceDialog(current ? &current->spec : nullptr, open, window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

}  // namespace tactus::ui
